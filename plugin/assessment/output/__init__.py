"""The finished assessment: its tables, its map and its files."""
