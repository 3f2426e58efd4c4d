"""Statements about all values of a parameter. docs/trust.md has the arguments."""
