"""Checking hand calculations, exams, and export."""
