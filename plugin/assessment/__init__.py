"""The run: from a study's placed rows to verdicts, and those as tables."""
