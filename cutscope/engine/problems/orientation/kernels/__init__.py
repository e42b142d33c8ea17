"""The hot loops of orientations."""
