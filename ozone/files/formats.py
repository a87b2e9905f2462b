"""Opening and saving files by their format. Other packages add readers as entry points."""

from collections.abc import Callable
from importlib import import_module
from importlib.metadata import entry_points
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from conflicts import FileError, UsageError
from conflicts.wording import listed, quoted
from ozone.files.plan_reader import read_json, read_toml
from ozone.files.plan_writer import tree_of
from ozone.files.source import Source, placed_in
from ozone.files.text import read_text, write_text
from ozone.files.trees import json_text, toml_text
from ozone.plans.plan import Plan

if TYPE_CHECKING:
    from ozone.qualitative import Net

Reader = Callable[[Source, Plan], None]

GROUP = "ozone.readers"
READERS: dict[str, Reader] = {"json": read_json, "toml": read_toml}
NET_READERS = {
    "csp": ("ozone.files.csp", "read_csp"),
    "sit": ("ozone.files.situation", "read_situation"),
}
WRITERS = {"json": json_text, "toml": toml_text}


def load(
    path: str | PathLike[str], format: str | Reader | None = None, *, into: Plan | None = None
) -> Plan:
    """Read a file as one transaction, into a new plan or the one given.

    `format` is by default the file's ending, in any letter case. It may also be a reader.
    """
    plan = Plan() if into is None else into
    with plan.transaction():
        fill(plan, Path(path), format)
    return plan


def fill(plan: Plan, path: Path, format: str | Reader | None) -> None:
    read = format if callable(format) else _reader(path, format)
    source = Source(read_text(path), str(path))
    with placed_in(source):
        read(source, plan)


def is_net_file(path: Path, format: str | None) -> bool:
    """Whether all its activities are intervals of a qualitative net, related or not."""
    return _format_of(path, format) in NET_READERS


def read_net(path: Path, format: str | None) -> "Net":
    from ozone.files.csp import net_in_csp
    from ozone.qualitative.plan_net import bare_net

    if _format_of(path, format) == "csp":
        with placed_in(source := Source(read_text(path), str(path))):
            return net_in_csp(source)
    plan = Plan()
    with plan._home.editor.draft():
        fill(plan, path, format)
        return bare_net(plan._home, plan.activities if is_net_file(path, format) else [])


def save(plan: Plan, path: str | PathLike[str]) -> None:
    """Write a plan file, in JSON or TOML by the path's ending, all at once or not at all."""
    write = writer_for(Path(path))
    write_text(Path(path), write(tree_of(plan)))


def writer_for(path: Path) -> Callable[..., str]:
    if _ending(path) not in WRITERS:
        raise FileError("the name of a plan file ends in .json or .toml", file=str(path))
    return WRITERS[_ending(path)]


def _ending(path: Path) -> str:
    return path.suffix[1:].lower()


def _format_of(path: Path, format: str | None) -> str:
    return _ending(path) if format is None else str(format).lower().lstrip(".")


def _reader(path: Path, format: str | None) -> Reader:
    name = _format_of(path, format)
    if name in READERS:
        return READERS[name]
    if name in NET_READERS:
        module, function = NET_READERS[name]
        return getattr(import_module(module), function)  # type: ignore[no-any-return]
    registered = entry_points(group=GROUP)
    if name in registered.names:
        reader: Reader = registered[name].load()
        return reader
    known = listed([*READERS, *NET_READERS, *sorted(registered.names)], "or", most=50)
    if format is not None:
        raise UsageError(f"there is no format {quoted(format)}; it is {known}")
    read_text(path)  # a missing file is the better thing to hear of
    raise FileError(f"its ending names no format; give one with --format: {known}", file=str(path))
