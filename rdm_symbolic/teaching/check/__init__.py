"""Checks a hand calculation line by line, and says why a line is wrong."""
