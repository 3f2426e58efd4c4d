"""Statements about all values of a parameter. docs/families.md has the arguments."""
