"""A finished assessment: its tables, its GeoPackage, reading that back, and its exports."""
