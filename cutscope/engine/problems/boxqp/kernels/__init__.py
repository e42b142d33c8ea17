"""The hot loops of quadratic programs on a box."""
