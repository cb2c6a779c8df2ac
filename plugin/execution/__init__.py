"""A calculation, cut into tasks that any worker can do and that need not be done twice."""
