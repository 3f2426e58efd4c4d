"""Frames by family, by shape and by search."""
