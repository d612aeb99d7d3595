"""Exact arithmetic: parse, order, integrate, solve, tidy. No mechanics."""
