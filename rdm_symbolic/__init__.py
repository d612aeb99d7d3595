"""Closed forms and worked derivations for strength of materials."""
