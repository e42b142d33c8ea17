"""Many runs from one small file, in local processes or on a Dask cluster."""
