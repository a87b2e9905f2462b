"""A complete search for times that keep every constraint on a network."""
