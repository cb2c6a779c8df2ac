"""Damage to revetments in a storm, by the formulas and defaults of Deltares' DiKErnel. Units are m, s and degrees."""
