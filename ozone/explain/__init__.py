"""Why a plan has no solution, and why its bounds are what they are."""
