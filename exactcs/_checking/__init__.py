"""Giving users' certificates and files to the checker: `check` and `read_certificate`."""
