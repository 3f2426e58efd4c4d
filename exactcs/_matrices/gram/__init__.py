"""Frames that are known by their Gram matrix, and have no exact coordinates."""
