"""Lattices outside the library: reading what is asked for, paying for it, and writing it."""
