"""The planner's workbench: the plan at hand, its panels and its dialogs."""
