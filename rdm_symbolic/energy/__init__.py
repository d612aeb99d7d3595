"""The strain energy, Menabrea, Castigliano, and the solved structure."""
