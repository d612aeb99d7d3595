"""Stress and strain at a point of an elastic solid, in small displacements."""
