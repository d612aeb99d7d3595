"""Equilibrium, mechanisms, the choice of redundants, internal forces."""
