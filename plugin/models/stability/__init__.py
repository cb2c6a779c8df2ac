"""Slope stability by the method of slices. Units are m, kPa and kN/m³; the soil slides towards +x."""
