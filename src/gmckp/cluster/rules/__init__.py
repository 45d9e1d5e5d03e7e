"""A problem of many rows on a cluster. `run.py` has the steps."""
