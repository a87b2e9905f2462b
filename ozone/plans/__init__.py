"""The plan: what it holds, and how it is edited."""
