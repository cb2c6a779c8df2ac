"""Reading and writing files; knows no tracks."""
