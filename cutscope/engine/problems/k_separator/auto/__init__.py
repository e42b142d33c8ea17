"""The method ``auto``: reduce, anneal, and bound by generating components."""
