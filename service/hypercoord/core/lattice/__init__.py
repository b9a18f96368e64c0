"""Vertices and edges, one at a time and as whole lattices."""
