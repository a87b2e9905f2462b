"""A simulator of the Temporal Inference Unit: the chip, its bus, and the host's driver."""
