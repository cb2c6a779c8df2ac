"""Other programs' files as the layers of a study."""
