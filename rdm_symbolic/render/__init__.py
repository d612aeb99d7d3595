"""Formulas and derivations as text for people. No mechanics."""
