"""The hot loops of the p-median problem, on lists of sites that each customer ranks by cost."""
