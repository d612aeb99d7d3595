"""Plastic limits, written out."""
