"""The strain energy, Menabrea, Castigliano."""
