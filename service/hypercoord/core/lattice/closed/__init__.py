"""Closed lattices: the tiling wrapped onto a surface with no rim."""
