"""Proving claims about an exact matrix."""
