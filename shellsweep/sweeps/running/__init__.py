"""Chunks, workers, the local and Ray back ends, and `run`."""
