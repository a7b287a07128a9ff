"""Cached answers about a scenario, which pages and files are made from."""
