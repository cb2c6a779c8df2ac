"""What is done with a study or a result, beyond assessing it."""
