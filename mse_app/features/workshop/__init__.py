"""Rooms in which a facilitator and participants agree on a rule."""
