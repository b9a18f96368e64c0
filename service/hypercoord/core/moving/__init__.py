"""Moving about in any tiling: routes, walks, origins, geometry and partitions."""
