"""Opening and saving files by their format. Other packages add formats as entry points."""

from collections.abc import Callable
from importlib import import_module
from importlib.metadata import EntryPoint, entry_points
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from conflicts import FileError, UsageError
from conflicts.wording import listed, quoted, suggestion
from ozone.files.plan_reader import read_json, read_toml
from ozone.files.plan_writer import tree_of
from ozone.files.source import Source, placed_in
from ozone.files.text import write_text
from ozone.files.trees import json_text, toml_text
from ozone.plans.collector import collector_paused
from ozone.plans.plan import Plan
from ozone.reports.document import Document
from ozone.shadows import shadow_of

if TYPE_CHECKING:
    from ozone.qualitative import Net
    from ozone.scheduling.schedule import Schedule

Reader = Callable[[Source, Plan], None]
Writer = Callable[[Plan, "Schedule | None", list[str]], str | bytes]  # it may add notes
Format = str | Reader | type[Document] | None

READERS: dict[str, Reader] = {"json": read_json, "toml": read_toml}
NET_READERS = {
    "csp": ("ozone.files.csp", "read_csp"),
    "sit": ("ozone.files.situation", "read_situation"),
}
PLAN_FILES = {"json": json_text, "toml": toml_text}
REPORTS = ("html", "svg", "ics")


def load(
    path: str | PathLike[str], format: Format = None, *, into: Plan | None = None, **options: Any
) -> Plan:
    """Read a file as one transaction, into a new plan or the one given.

    `format` is by default the file's ending, in any letter case. It may also be a reader.
    The options are those of the format, such as `start` for a task list.
    """
    return Opened(Source.open(Path(path)), format, options).load(into)


class Opened:
    """A file with its reader. A `document` has been read already."""

    def __init__(self, source: Source, format: Format, options: dict[str, Any]) -> None:
        self.source = source
        self.read = _reader(Path(source.name), format)
        self.document: Document | None = None
        is_document = isinstance(self.read, type) and issubclass(self.read, Document)
        known = self.read.options if is_document else ()
        for name in options:
            if name not in known:
                cause = f"its format has no option {quoted(name)}{suggestion(name, known)}"
                raise FileError(cause, file=source.name)
        if is_document:
            with placed_in(source), collector_paused():
                self.document = self.read(source, **options)

    def load(self, into: Plan | None = None) -> Plan:
        plan = Plan() if into is None else into
        with plan.transaction():
            self.fill(plan)
        return plan

    def fill(self, plan: Plan) -> None:
        source = self.source.again()
        with placed_in(source):
            if self.document:
                self.document.fill(plan)
                plan._home.journal.assign(plan._home, "document", self.document)
            else:
                self.read(source, plan)
        plan.notes[:] = dict.fromkeys([*plan.notes, *source.notes])

    @property
    def is_net(self) -> bool:
        """Whether all its activities are intervals of a qualitative net, related or not."""
        return (self.read.__module__, getattr(self.read, "__name__", "")) in NET_READERS.values()

    def net(self) -> "Net":
        from ozone.files.csp import net_in_csp, read_csp
        from ozone.qualitative.plan_net import bare_net

        if self.read is read_csp:
            with placed_in(source := self.source.again()):
                return net_in_csp(source)
        plan = Plan()
        with plan._home.editor.draft():
            self.fill(plan)
            return bare_net(plan._home, plan.activities if self.is_net else [])


def save(plan: Plan, path: str | PathLike[str], schedule: "Schedule | None" = None) -> list[str]:
    """Write a file in the format of the path's ending, all at once or not at all.

    With a `schedule`, the file has its times. Returns notes on what the format cannot hold.
    """
    if not isinstance(plan, Plan):
        raise UsageError(f"{quoted(plan)} is no plan; call save(plan, path, schedule)")
    notes: list[str] = []
    write = writer_for(Path(path))
    if schedule is not None and getattr(schedule, "plan", None) is not plan:
        raise UsageError(f"{quoted(schedule)} is no schedule of this plan")
    write_text(Path(path), write(plan, schedule, notes))
    return notes


def writer_for(path: Path) -> Writer:
    ending = ending_of(path)

    def plan_file(plan: Plan, schedule: "Schedule | None", _: list[str]) -> str:
        if schedule is None:
            return PLAN_FILES[ending](tree_of(plan))
        with plan.what_if():
            schedule.apply()
            return PLAN_FILES[ending](tree_of(plan))

    def report(plan: Plan, schedule: "Schedule | None", _: list[str]) -> str:
        from ozone.reports import report_of

        return report_of(plan if schedule is None else schedule).written_as(path)

    if ending in PLAN_FILES or ending in REPORTS:
        return report if ending in REPORTS else plan_file
    registered = entry_points(group="ozone.writers")
    if ending not in registered.names:
        known = [f".{each}" for each in writable_formats()]
        raise FileError(f"its name must end in {listed(known, 'or', 50)}", file=str(path))
    writer: Writer = _loaded(registered[ending])
    return writer


def readable_formats() -> list[str]:
    return [*READERS, *NET_READERS, *sorted(entry_points(group="ozone.readers").names)]


def writable_formats() -> list[str]:
    return [*PLAN_FILES, *sorted(entry_points(group="ozone.writers").names), *REPORTS]


def ending_of(path: Path) -> str:
    return path.suffix[1:].lower()


def _loaded(entry: EntryPoint) -> Any:
    if entry.module.startswith("domains.") and (message := shadow_of("domains")):
        raise UsageError(message)
    return entry.load()


def _reader(path: Path, format: Format) -> Any:
    if callable(format):
        return format
    name = ending_of(path) if format is None else str(format).lower().lstrip(".")
    if name in READERS:
        return READERS[name]
    if name in NET_READERS:
        module, function = NET_READERS[name]
        return getattr(import_module(module), function)
    registered = entry_points(group="ozone.readers")
    if name in registered.names:
        return _loaded(registered[name])
    known = listed(readable_formats(), "or", most=50)
    if format is not None:
        raise UsageError(f"there is no format {quoted(format)}; it is {known}")
    if name in ("mpp", "xls", "ods"):
        raise FileError(f"save it as {'.xml' if name == 'mpp' else '.xlsx'} first", file=str(path))
    raise FileError(f"its ending names no format; give one with --format: {known}", file=str(path))
