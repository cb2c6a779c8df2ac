"""Tracks on the grass cover."""
