"""Districts under a planner's rules, and changing a given plan as little as possible."""
