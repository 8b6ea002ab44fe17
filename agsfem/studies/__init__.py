"""Many runs of one model: on local processes or a Dask cluster, into one table and one plot."""
