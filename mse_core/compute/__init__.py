"""Doing arithmetic quickly: vector lanes, compiling, memory, threads and Dask."""
