"""Equiangular tight frames that are only proved to exist."""
