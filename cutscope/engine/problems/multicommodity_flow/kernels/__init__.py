"""The compiled loops of the problems on networks."""
