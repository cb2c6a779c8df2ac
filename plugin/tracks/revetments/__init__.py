"""Revetments on the outer slope, and dunes: tested at the load of each category."""
