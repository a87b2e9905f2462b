"""Calculi and nets from files. The readers are imported only when they are used."""

from os import PathLike
from pathlib import Path

from ozone.qualitative.net import Net
from relations.calculus import Calculus


def load_calculus(path: str | PathLike[str]) -> Calculus:
    """From TOML, or from JSON if the name ends so. The keys are the arguments of `Calculus`."""
    from ozone.files.calculi import read_calculus

    return read_calculus(Path(path))


def load_net(path: str | PathLike[str], format: str | None = None) -> Net:
    """The qualitative relations of any file, and nothing else of it, even if they contradict."""
    from ozone.files.formats import Opened
    from ozone.files.source import Source

    return Opened(Source.open(Path(path)), format, {}).net()
