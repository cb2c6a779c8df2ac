"""What the probabilistic tracks share: fault trees under the load lines."""
