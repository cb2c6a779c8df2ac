"""One study under a list of changes, and the first of them under which each place fails."""
