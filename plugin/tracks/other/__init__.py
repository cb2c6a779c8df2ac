"""Tracks that route to the outcomes of other tests."""
