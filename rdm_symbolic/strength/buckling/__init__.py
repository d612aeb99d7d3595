"""Elastic buckling by flexure, from the stability functions."""
