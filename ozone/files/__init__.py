"""Reading and writing plans. Start from `ozone.load` and `ozone.save`."""

from ozone.files.source import Source

__all__ = ["Source"]
