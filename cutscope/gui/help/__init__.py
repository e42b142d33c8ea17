"""What the Help menu offers: the manual, the credits, the log and the desktop entry."""
