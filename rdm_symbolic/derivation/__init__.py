"""The worked solution as data: steps, equations, sentences per language."""
