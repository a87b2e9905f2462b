"""From the tree of a plan file to a plan."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

from conflicts import FileError, UsageError
from conflicts.wording import listed, quoted, suggestion
from ozone.activities.activity import Activity, Connective
from ozone.activities.progress import Progress
from ozone.activities.task import Task
from ozone.files.source import Source
from ozone.files.trees import MOST_LEVELS, check_keys, mapping, parse_json, parse_toml
from ozone.plans.plan import Plan
from ozone.resources.resource import Resource
from relations.dated import is_dated
from relations.temporal import BY_KIND, Excuse
from relations.values import lower_limit, natural, text, upper_limit

if TYPE_CHECKING:
    from ozone.files.definitions import Definitions
    from ozone.files.qualitative import DisjunctionReader

FORMAT = "ozone-plan/1"

TIMES = (
    "duration",
    "estimate",
    "release",
    "deadline",
    "due",
    "start_by",
    "finish_after",
    "scheduled",
    "start_windows",
    "finish_windows",
)
DEFAULTS = {
    "title": None,
    "late_cost": 1,
    "fixed_cost": 0,
    "pinned": False,
    "setup_family": None,
    "pauses": True,
    "elapsed": False,
}
NAMED = ("calendar", "starts_in", "finishes_in")  # settings that name a definition
CHILDREN = {"all_of": Connective.AND, "any_of": Connective.OR}
DISJUNCTIVE = ("allen", "qualitative", "same_length", "point_interval")
OF_DISJUNCTIONS = ("any", "calculus", "when", "priority", "weights")
KEYS = {
    "plan": (
        "$schema",
        "format",
        "clock",
        "calendar",
        "calendars",
        "granularities",
        "calculi",
        "search",
        "now",
        "resources",
        "activities",
        "relations",
        "rules",
    ),
    "program": ("name", "text", "simple", "excused"),
    "resource": (
        "name",
        "capacity",
        "unavailable",
        "consumable",
        "setups",
        "calendar",
        "breakdowns",
    ),
    "calendar": ("name", "base", "hours", "holidays", "exceptions"),
    "granularity": (
        "name",
        "base",
        "during",
        "select",
        "every",
        "within",
        "group",
        "anchor",
        "shift",
    ),
    "activity": (
        "name",
        *TIMES,
        *DEFAULTS,
        *NAMED,
        "progress",
        "uses",
        "facts",
        "chosen",
        *CHILDREN,
    ),
    "relation": (
        "name",
        "kind",
        "from",
        "to",
        "min",
        "max",
        "ranges",
        "unit",
        "excuse",
        *OF_DISJUNCTIONS,
    ),
    "calculus": (
        "name",
        "relations",
        "identity",
        "points",
        "rules",
        "converses",
        "composition",
        "aliases",
    ),
}
REQUIRED = {
    "plan": ("format", "activities"),
    "program": ("text",),
    "resource": ("name",),
    "calendar": ("name",),
    "granularity": ("name", "base"),
    "activity": ("name",),
    "relation": ("from", "to"),
    "calculus": ("name", "relations"),
}


def read_json(source: Source, plan: Plan) -> None:
    PlanReader(source, plan).read(parse_json(source))


def read_toml(source: Source, plan: Plan) -> None:
    PlanReader(source, plan).read(parse_toml(source))


class PlanReader:
    """It keeps `source.place` at the entry that it is reading, for any error to show."""

    def __init__(self, source: Source, plan: Plan) -> None:
        self.source = source
        self.plan = plan

    def read(self, tree: Any) -> None:
        version = mapping(tree, "a plan file").get("format", FORMAT)
        if version != FORMAT:
            raise UsageError(f"the format is {quoted(version)}, and Ozone reads {FORMAT!r}")
        _check_entry(tree, "plan")
        if tree["activities"] is None:
            raise UsageError("activities must be a list, not null")
        self._read_time(tree)
        for entry, _ in self._entries(tree, "calculi", "calculus", ""):
            self._disjunctions.define(entry)
        if tree.get("search") is not None:
            self.source.place = "search"
            self._disjunctions.take_options(tree["search"])
        self.read_parts(tree)
        for entry, _ in self._entries(tree, "rules", "program", ""):
            self._enforce(entry)

    def _enforce(self, entry: dict[str, Any]) -> None:
        try:
            program = _program(text(entry["text"], "text"), entry.get("name"))
        except FileError as error:
            raise UsageError(f"{error.place} of its text: {error.cause}") from None
        enforcement = self.plan.enforce(program, simple=entry.get("simple") or False)
        for claim, excuse in mapping(entry.get("excused") or {}, "excused").items():
            enforcement._excuses[claim] = _excuse(excuse)

    @cached_property
    def _definitions(self) -> "Definitions":
        from ozone.files.definitions import Definitions

        return Definitions(self.plan)

    @cached_property
    def _disjunctions(self) -> "DisjunctionReader":
        from ozone.files.qualitative import DisjunctionReader

        return DisjunctionReader(self.plan)

    def _read_time(self, tree: dict[str, Any]) -> None:
        if tree.get("clock") is not None:
            from ozone.files.definitions import read_clock

            self.source.place = "clock"
            self.plan.clock = read_clock(tree["clock"])
        for key, noun in (("calendars", "calendar"), ("granularities", "granularity")):
            for entry, _ in self._entries(tree, key, noun, ""):
                self._definitions.add(noun, entry)
        if tree.get("calendar") is not None:
            self.source.place = "calendar"
            self.plan.calendar = self._definitions.find(tree["calendar"], "calendar")
        if tree.get("now") is not None:
            self.source.place, home = "now", self.plan._home
            home.journal.assign(home, "now", natural(home.ticks(tree["now"], "now"), "now"))

    def _named(self, entry: dict[str, Any], *keys: str) -> dict[str, Any]:
        return {
            key: self._definitions.find(entry[key], key)
            for key in keys
            if entry.get(key) is not None
        }

    def read_parts(self, tree: dict[str, Any], path: str = "") -> None:
        for entry, _ in self._entries(tree, "resources", "resource", path):
            if entry.get("setups") is not None:
                for row in mapping(entry["setups"], "setups").values():
                    mapping(row, "each row of setups")
            self.plan.add(Resource(**entry | self._named(entry, "calendar")))
        for entry, place in self._entries(tree, "activities", "activity", path):
            self._add_activity(entry, place, None, 1)
        for entry, _ in self._entries(tree, "relations", "relation", path):
            self._add_relation(entry)

    def _entries(
        self, owner: dict[str, Any], key: str, noun: str, path: str
    ) -> Iterator[tuple[dict[str, Any], str]]:
        self.source.place = f"{path}{key}"
        entries = owner.get(key)
        if not isinstance(entries, list | None):
            raise UsageError(f"{key} must be a list, not {quoted(entries)}")
        for index, entry in enumerate(entries or ()):
            place = self.source.place = f"{path}{key}[{index}]"
            name = mapping(entry, f"each {noun}").get("name")
            if isinstance(name, str) and name:
                self.source.place += f" ({quoted(name)})"
            _check_entry(entry, noun)
            yield entry, place

    def _add_activity(
        self, entry: dict[str, Any], path: str, parent: Activity | None, level: int
    ) -> None:
        if level > MOST_LEVELS:
            self.source.place = f"activity {quoted(entry['name'])}"
            raise UsageError(f"it nests deeper than the limit of {MOST_LEVELS} levels")
        settings = {key: entry[key] for key in TIMES if key in entry}
        settings |= {key: entry[key] for key in DEFAULTS if entry.get(key) is not None}
        settings |= self._named(entry, *NAMED)
        document, duration = self.plan.document, settings.get("duration")
        if document and isinstance(duration, str) and not settings.get("elapsed"):
            settings["duration"] = document.length(duration)
        if entry.get("progress") is not None:
            check_keys(
                mapping(entry["progress"], "progress"), ("as_of", "segments", "excused"), ["as_of"]
            )
            settings["progress"] = Progress(**entry["progress"])
        if entry.get("uses") is not None:
            settings["uses"] = mapping(entry["uses"], "uses")
        if entry.get("facts") is not None:
            settings["facts"] = entry["facts"]
        groups = [key for key in CHILDREN if entry.get(key) is not None]
        if len(groups) > 1:
            raise UsageError("an activity has all_of or any_of, not both")
        if groups:
            settings["connective"] = CHILDREN[groups[0]]
            if entry[groups[0]] == []:
                raise UsageError(f"{groups[0]} must hold at least one activity")
        activity = self.plan.add(Task(entry["name"], **settings), parent)
        place = self.source.place
        for key in groups:
            for child, child_path in self._entries(entry, key, "activity", f"{path}."):
                self._add_activity(child, child_path, activity, level + 1)
        if entry.get("chosen") is not None:
            self.source.place = place
            activity.choose(self.plan[text(entry["chosen"], "chosen")])

    def _add_relation(self, entry: dict[str, Any]) -> None:
        kind, kinds = entry.get("kind", "before"), [*BY_KIND, *DISJUNCTIVE]
        if kind not in kinds:
            hint = suggestion(kind, kinds) or f"; it is {listed(kinds, 'or')}"
            raise UsageError(f"there is no kind {quoted(kind)}{hint}")
        excuse = None if entry.get("excuse") is None else _excuse(entry["excuse"])
        more: dict[str, Any] = {"name": entry.get("name"), "excuse": excuse}
        if kind in DISJUNCTIVE:
            self.plan.add(self._disjunctions.relation(entry, **more))
            return
        for key in entry.keys() & OF_DISJUNCTIONS:
            raise UsageError(
                f"a relation of the kind {kind!r} has no {key!r}; is its kind 'allen'?"
            )
        source, target = (self.plan[text(entry[end], end)] for end in ("from", "to"))
        if entry.get("ranges") is None:
            more["lower"], more["upper"] = lags_in(entry)
        elif "min" in entry or "max" in entry:
            raise UsageError("ranges stand in place of min and max; give one or the other")
        else:
            more["ranges"] = entry["ranges"]
        self.plan.add(BY_KIND[kind](source, target, **more, **self._named(entry, "unit")))


def _program(words: str, name: Any) -> Any:
    from ozone.datalog import Program

    return Program(words) if name is None else Program(words, name)


def _excuse(entry: Any) -> Excuse:
    check_keys(mapping(entry, "excuse"), ["resumes"], ())
    return Excuse(upper_limit(entry.get("resumes"), "resumes"))


def lags_in(entry: dict[str, Any]) -> tuple[Any, Any]:
    lower, upper = entry.get("min", 0), entry.get("max")
    if is_dated((lower, upper)):
        return lower, upper
    return lower_limit(lower, "min"), upper_limit(upper, "max")


def _check_entry(entry: dict[str, Any], noun: str) -> None:
    check_keys(entry, KEYS[noun], REQUIRED[noun])
