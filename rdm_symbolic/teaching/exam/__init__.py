"""Exams: variants of a problem, with their statements, solutions and answers."""
