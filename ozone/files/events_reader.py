"""The two files that `ozone repair` reads beside the plan: a schedule, and the events."""

from collections.abc import Sequence
from typing import Any

from conflicts import UsageError
from conflicts.wording import listed, quoted, suggestion
from ozone.activities.progress import Progress
from ozone.files.plan_reader import PlanReader
from ozone.files.source import Source, placed_in
from ozone.files.trees import check_keys, mapping, parse_json, parse_toml
from ozone.plans.plan import Plan
from ozone.repair.events import (
    Actual,
    Cancel,
    Event,
    NewDeadline,
    NewDuration,
    NewRelease,
    Outage,
)
from ozone.repair.timing import Span
from ozone.repair.work import Work
from relations.values import natural, span, text

# The class, its keys in the order of its fields, and how many of them are required.
KINDS: dict[str, tuple[Any, tuple[str, ...], int]] = {
    "duration": (NewDuration, ("activity", "duration"), 2),
    "release": (NewRelease, ("activity", "time"), 2),
    "deadline": (NewDeadline, ("activity", "time"), 2),
    "outage": (Outage, ("resource", "from", "to"), 2),
    "actual": (Actual, ("activity", "start", "finish"), 1),
    "cancel": (Cancel, ("activity",), 1),
    "add": (None, ("activities", "relations", "resources"), 0),
}


class AddedInFile(Event):
    def __init__(self, source: Source, entry: dict[str, Any], path: str) -> None:
        self.source, self.entry, self.path = source, entry, path

    def apply(self, plan: Plan, now: int) -> None:
        with placed_in(self.source):
            PlanReader(self.source, plan).read_parts(self.entry, f"{self.path}.")

    def __str__(self) -> str:
        names = [str(each["name"]) for each in self.entry.get("activities") or ()]
        if not names:
            return "relations are added"
        return f"{listed(names, most=3)} {'is' if len(names) == 1 else 'are'} added"


def read_events(source: Source, plan: Plan) -> tuple[int, list[Event]]:
    """`now`, and the events. An error in applying one has its place in `events`."""
    with placed_in(source):
        tree = mapping(_parse(source), "an events file")
        check_keys(tree, ("now", "events"), ("events",))
        source.place = "now"
        now = plan._home.as_now(tree.get("now", plan.now))
        return now, [
            _event(source, entry, place) for entry, place in entries_in(source, tree, "events")
        ]


def _event(source: Source, entry: dict[str, Any], place: str) -> Event:
    kind = entry.get("kind")
    if not isinstance(kind, str) or kind not in KINDS:
        hint = suggestion(kind, KINDS) or f"; it is {listed(list(KINDS), 'or')}"
        raise UsageError(
            f"there is no kind {quoted(kind)}{hint}"
            if kind is not None
            else f"the key 'kind' is missing{hint}"
        )
    cls, keys, required = KINDS[kind]
    check_keys(entry, ("kind", *keys), keys[:required])
    if cls is None:
        return AddedInFile(source, entry, place)
    text(entry[keys[0]], keys[0])
    event: Event = cls(*map(entry.get, keys))
    return event


def read_schedule(source: Source, plan: Plan, events: list[Event]) -> dict[Any, Any]:
    """By activity: start, finish, and the segments of work that pauses.

    Where it has work that `events` add, they are old news: they go from the list to the plan.
    """
    times = {}
    with placed_in(source):
        tree = mapping(_parse(source), "a schedule")
        if "activities" not in tree:
            raise UsageError("it has no 'activities'; give what `ozone schedule --json` printed")
        for entry, _ in entries_in(source, tree, "activities"):
            check_keys(entry, tuple(entry), ("name", "start", "finish"))
            if text(entry["name"], "name") not in plan:
                _add_early(entry["name"], plan, events)
            activity = plan[entry["name"]]
            if activity in times:
                raise UsageError(f"{quoted(activity.name)} is there twice")
            start, finish = span((natural(entry["start"], "start"), entry["finish"]), "scheduled")
            segments = Progress(0, entry.get("segments") or ()).segments
            if segments and (segments[0][0], segments[-1][1]) != (start, finish):
                raise UsageError("its segments do not run from its start to its finish")
            times[activity] = start, finish, _interruptions(activity, segments)
        _check_clock(source, tree["activities"], plan)
    return times


def _add_early(name: str, plan: Plan, events: list[Event]) -> None:
    for event in [each for each in events if isinstance(each, AddedInFile)]:
        if name not in plan:
            event.apply(plan, 0)
            events.remove(event)


def _interruptions(activity: Any, segments: Sequence[Span]) -> tuple[Span, ...]:
    """Segments over a calendar's breaks follow from the times, and are joined."""
    work, joined = Work(activity), [*segments[:1]]
    for start, finish in segments[1:]:
        if not work.amount((joined[-1][1], start)):
            start = joined.pop()[0]
        joined.append((start, finish))
    return tuple(joined) if joined[1:] else ()


def _check_clock(source: Source, entries: list[dict[str, Any]], plan: Plan) -> None:
    for entry in (each for each in entries[:1] if plan.clock and "start_at" in each):
        time, said = plan.clock.time(entry["start"]), str(entry["start_at"])
        if time and said[:16] != time.isoformat()[:16]:
            source.notes.append(
                f"The schedule's ticks count, and by the plan's clock {quoted(entry['name'])} "
                f"starts at {time:%Y-%m-%d %H:%M}, not {said[:16]}. Was it made with another start?"
            )


def _parse(source: Source) -> Any:
    return parse_toml(source) if source.name.lower().endswith(".toml") else parse_json(source)


def entries_in(source: Source, tree: dict[str, Any], key: str) -> Any:
    source.place = key
    if not isinstance(tree[key], list):
        raise UsageError(f"{key} must be a list, not {quoted(tree[key])}")
    for index, entry in enumerate(tree[key]):
        source.place = f"{key}[{index}]"
        yield mapping(entry, "each entry"), source.place
