"""Many tiles at once, in NumPy."""
