"""Parsers for other programs' files. They raise Unreadable, and know nothing of a study."""
