"""Bytes in and out: lists of tiles, JSON, CSV and the like."""
