"""Constants that several models share."""

GRAVITY = 9.81  # m/s²
WATER_WEIGHT = 9.81  # kN/m³
DAYS_PER_YEAR = 365
SECONDS_PER_HOUR = 3600
