"""Domain models, written on Ozone's public names as any user would write them."""
