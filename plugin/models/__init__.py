"""Physics as plain array functions that know no norms."""
