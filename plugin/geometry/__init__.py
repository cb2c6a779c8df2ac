"""Chainage, orientation, division and attaching features; knows no tracks."""
