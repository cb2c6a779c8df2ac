"""Tracks on the soil in and under the dike."""
