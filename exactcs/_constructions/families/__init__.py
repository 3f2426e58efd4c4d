"""Frames of the classical families, each by its own parameters."""
