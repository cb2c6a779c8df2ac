"""Norms, categories, assembly and the run itself."""
