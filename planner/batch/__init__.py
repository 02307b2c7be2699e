"""Many scenarios of one study, on this machine's cores or on a Dask cluster."""
