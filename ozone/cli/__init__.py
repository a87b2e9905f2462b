"""The `ozone` command."""

from ozone.cli.runner import main

__all__ = ["main"]
