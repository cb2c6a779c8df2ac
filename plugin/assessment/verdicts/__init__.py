"""From placed rows to one verdict per section or structure."""
