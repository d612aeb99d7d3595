"""Structures indeterminate to infinite degree: the equation h R + ∫ K R = F for a density of reaction R."""
