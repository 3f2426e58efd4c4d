"""Matrices that are given entry by entry."""
