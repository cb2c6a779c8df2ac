"""Tracks on hydraulic structures. "manual" in a clause is Gebruikershandleiding Riskeer - Kunstwerken, July 2023."""
