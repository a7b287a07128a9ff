"""Work on a Dask cluster. Dask is optional, so it is imported only on first use."""
