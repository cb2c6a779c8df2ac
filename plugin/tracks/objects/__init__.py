"""The indirect tracks on objects that do not retain water."""
