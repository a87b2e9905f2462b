"""Finding a schedule, and checking one."""
