"""Activities and their constraints, translated into the kernel's points and arcs."""
