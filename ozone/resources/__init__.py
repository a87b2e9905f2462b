"""Resources, and their load over time."""
