"""What the commands and the service answer. Nothing here opens a path that it is not given."""
