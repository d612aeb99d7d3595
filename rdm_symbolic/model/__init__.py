"""The immutable description of a structure and of what is asked. No solving."""
