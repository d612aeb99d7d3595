"""Problem files in, documents out."""
