"""Searches that add claims to a certificate."""
