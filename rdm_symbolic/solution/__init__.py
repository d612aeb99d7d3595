"""Answers to questions about a solved structure, as closed forms and numbers."""
