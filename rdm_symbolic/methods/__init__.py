"""Other routes to the same answers: symmetry, Navier-Bresse, influence lines, funicular shapes."""
