"""The compiled loops of network design."""
