"""The steps on sections, stresses and sizing."""
