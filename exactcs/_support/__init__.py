"""Errors, arguments, limits and other plumbing that every part uses."""
