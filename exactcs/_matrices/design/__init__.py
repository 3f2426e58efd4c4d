"""Frames from a design and a Hadamard matrix at each point."""
