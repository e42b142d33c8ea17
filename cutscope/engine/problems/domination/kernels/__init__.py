"""The hot loops of domination."""
