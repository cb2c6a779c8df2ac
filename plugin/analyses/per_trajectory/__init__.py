"""The detailed test per trajectory (clause 2.4): an assessment's probabilities, combined with their correlation."""
