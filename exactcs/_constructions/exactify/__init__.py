"""Proposing an exact frame for a rounded one."""
