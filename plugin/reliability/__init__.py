"""Probability calculus that knows no dikes."""
