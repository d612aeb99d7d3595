"""Plastic limits, for a material that is elastic and then perfectly plastic."""
