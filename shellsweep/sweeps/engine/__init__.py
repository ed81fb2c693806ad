"""A model -> a compiled program: devices, the cache and `evaluate`."""
