"""What a planner does with districts: importing, shaping, judging and handing them over."""
