"""The indirect tracks on the foreshore."""
