"""Frames made of characters of a finite abelian group."""
