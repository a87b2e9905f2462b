"""Constraints in a planner's words."""

from typing import Any

from conflicts.wording import listed, titled
from ozone.activities.activity import Connective
from ozone.explain.loops import Hop
from ozone.kernel.layout import FINISH, NEVER, ORIGIN
from ozone.network.arcs import checked_separations
from ozone.network.constraints import WINDOWS, Constraint, Kind, constraint_of
from ozone.network.network import Network
from ozone.resources.resource import Resource
from relations import Point, Separation
from relations.ranges import as_limits, span_of

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
VERBS = {Point.START: ("start", "starts"), Point.FINISH: ("finish", "finishes")}


def verbs_at(bound: int) -> tuple[str, str]:
    return VERBS[Point.FINISH if bound & FINISH else Point.START]


def spelt_time(time: Any, clock: Any) -> str:
    hour = "" if clock.is_civil else f" {time:%H:%M:%S}".removesuffix(":00")
    return f"{WEEKDAYS[time.weekday()]} {time.date()}{hour}"


def with_date(tick: Any, clock: Any) -> str:
    time = None if clock is None or tick is None else clock.time(tick)
    return f"{tick} ({spelt_time(time, clock)})" if time else str(tick)


def dated(subject: Any, tick: Any) -> str:
    """A tick, with its date if the subject's plan has a clock."""
    return with_date(tick, subject._home.clock)


def _unit_of(constraint: Constraint) -> str:
    """The words after an amount that is not plain ticks."""
    if not constraint.is_scaled:
        return ""
    from ozone.calendars.meaning import lag_ruler, working_ruler

    kind, subject = constraint.key
    ruler: Any = lag_ruler(subject) if kind is Kind.RELATION else working_ruler(subject)
    if kind is Kind.RELATION and subject.counts_granules:
        return f" in {ruler.name}"
    is_whole = kind is Kind.DURATION and not getattr(subject, "pauses", True)
    return f" in the working time of {ruler.name}{', without a break' if is_whole else ''}"


def _amounts(constraint: Constraint) -> str:
    return str(constraint.ranges) if constraint.ranges else span_of(constraint.low, constraint.high)


def dated_ranges(clock: Any, ranges: Any, most: int = 12) -> str:
    spelt = (
        [None if each is None else with_date(each, clock) for each in as_limits(own)]
        for own in ranges
    )
    return listed([span_of(*each) for each in spelt], "or", most)


def _windows(constraint: Constraint) -> str:
    return dated_ranges(constraint.subject._home.clock, constraint.ranges)


def _lag(low: int | None, high: int | None) -> str:
    """The words between "B must start" and "A finishes"."""
    if low is not None and high is not None:
        if low == high:
            return "when" if not low else f"exactly {abs(low)} {'after' if low > 0 else 'before'}"
        return f"{low} to {high} after"
    if low is not None:
        if low < 0:
            return f"at most {-low} before"
        return f"at least {low} after" if low else "no earlier than"
    if high is not None and high < 0:
        return f"at least {-high} before"
    return f"at most {high} after" if high else "no later than"


def _separation(source: str, target: str, each: Separation) -> str:
    must, does = VERBS[each.target_point][0], VERBS[each.source_point][1]
    return f"{target} must {must} {_lag(each.lower, each.upper)} {source} {does}"


def statement(constraint: Constraint, network: Network) -> str:
    kind, subject, low, high, *_ = constraint
    name = titled(subject)
    if kind is Kind.RELATION:
        ends = titled(subject.source), titled(subject.target)
        if subject.excuse:
            waits = f"{_lag(low, None)} {ends[0]} {VERBS[subject.source_point][1]}"
            return f"{ends[1]} resumes at {subject.excuse.resumes}, and must do so {waits} ({name})"
        if subject.is_disjunctive:
            from ozone.explain.qualitative import disjunction_statement

            return disjunction_statement(subject)
        if subject.unit:
            points = VERBS[subject.source_point][0], VERBS[subject.target_point][0]
            stretch = f"from the {points[0]} of {ends[0]} to the {points[1]} of {ends[1]}"
            return f"{stretch} must be {_amounts(constraint)}{_unit_of(constraint)} ({name})"
        if constraint.has_gaps:
            must, does = VERBS[subject.target_point][0], VERBS[subject.source_point][1]
            return f"{ends[1]} must {must} {constraint.ranges} after {ends[0]} {does} ({name})"
        parts = [
            _separation(*ends, each)
            for each in checked_separations(subject)
            if (each.lower, each.upper) != (None, None)
        ]
        if not constraint.is_numeric:
            parts.append(f"{ends[1]} follows {ends[0]} as {type(subject).__name__} says")
        return f"{listed(parts)} ({name})"
    if kind is Kind.RESOURCE:
        return _resource(subject, network)
    if kind is Kind.SCHEDULED:
        start, finish = (dated(subject, each) for each in subject.scheduled)
        return f"{name} is scheduled from {start} to {finish}"
    if kind is Kind.STARTS_IN or kind is Kind.FINISHES_IN:
        cover = getattr(subject, kind.word)
        return f"{name} {kind.word.removesuffix('_in')} only within {getattr(cover, 'name', cover)}"
    if kind is Kind.DURATION:
        return f"{name} lasts {_amounts(constraint)}{_unit_of(constraint)}"
    if kind in WINDOWS:
        return f"{name} {VERBS[Point(WINDOWS.index(kind))][1]} only at {_windows(constraint)}"
    if kind is Kind.CHOSEN:
        return f"{titled(subject.chosen)} is chosen for {name}"
    when = dated(subject, high if low is None else low)
    return {
        Kind.RELEASE: f"{name} is released at {when}",
        Kind.NOW: f"{name} has not begun, and cannot before {when}",
        Kind.STARTED: f"{name} has been running since {when}",
        Kind.FINISH_AFTER: f"{name} may not finish before {when}",
        Kind.START_BY: f"{name} must start by {when}",
        Kind.DEADLINE: f"{name} has a deadline of {when}",
        Kind.HOOK: f"{name} starts and finishes only when {type(subject).__name__} allows",
        Kind.AVAILABILITY: f"{name} runs only when its find_available_time allows",
    }[kind]


def _resource(resource: Resource, network: Network) -> str:
    text = f"{resource.name} has {resource.capacity}{' in all' if resource.consumable else ''}"
    if resource.unavailable:
        spans = [
            f"from {a} on" if b is None else f"from {a} to {b}" for a, b in resource.unavailable
        ]
        text += f" and is unavailable {listed(spans, most=5)}"
    if resource.setups:
        text += " and needs setups between families"
    users = list(network.supply.ledger(resource).users.items())
    # In an explanation's own network, the users that matter are those with a length.
    timed = [each for each in users if resource.consumable or network.supply.length(each[0])[0]]
    needs = [f"{titled(user)} needs {amount}" for user, amount in timed or users]
    return f"{text} ({listed(needs, most=6)})" if needs else text


def hop_statement(hop: Hop, network: Network) -> str:
    """The side of a constraint, or the given, that one arc stands for."""
    if hop.kind in (Kind.GIVEN, Kind.CHILD_ROOT):
        return _given(hop, network)
    constraint = constraint_of(hop.kind, hop.owner)
    if hop.kind is Kind.RELATION and constraint.subject.is_disjunctive:
        from ozone.explain.qualitative import hop_clause

        return statement(constraint, network) + hop_clause(hop, network)
    if constraint.has_gaps:
        return statement(constraint, network) + _ranges_left(constraint, network)
    if (
        hop.weight == NEVER
        or not constraint.is_numeric
        or constraint.is_scaled
        or getattr(hop.owner, "excuse", None)
    ):
        return statement(constraint, network)
    if hop.kind is Kind.RELATION:
        relation = constraint.subject
        ends = (hop.weight, None) if hop.is_minimum else (None, -hop.weight)
        side = Separation(relation.source_point, relation.target_point, *ends)
        names = titled(relation.source), titled(relation.target)
        return f"{_separation(*names, side)} ({relation.name})"
    if hop.kind is Kind.DURATION and constraint.low != constraint.high:
        side_only = {"high": None} if hop.is_minimum else {"low": None}
        constraint = constraint._replace(**side_only)  # type: ignore[arg-type]
    return statement(constraint, network)


def _ranges_left(constraint: Constraint, network: Network) -> str:
    if not (network.has_ranges and constraint.key in network.ranged.verdicts):
        return ""
    left = network.ranged.left(constraint.key)
    return f", of which only {left} can fit" if left else ", of which none can fit"


def _given(hop: Hop, network: Network) -> str:
    if hop.tail == ORIGIN:
        return "time begins at 0"
    one, other = network.activity_at(hop.tail), network.activity_at(hop.head)
    if one is other:
        return f"{titled(one)} cannot finish before it starts"
    child, node = (one, other) if one.parent is other else (other, one)
    if node.connective is Connective.OR:
        return f"{titled(node)} is done by {titled(child)}"
    if hop.is_minimum:
        return f"{titled(child)} is part of {titled(node)}"
    return (
        f"{titled(child)} is the {'last' if hop.tail & FINISH else 'first'} part of {titled(node)}"
    )


def fix_sentence(culprit: Constraint, version: Constraint | None) -> str:
    kind, name = culprit.kind, titled(culprit.subject)
    if version is None:
        return {
            Kind.RELATION: f"Remove the relation {name}.",
            Kind.RESOURCE: f"Do without the resource {name}.",
            Kind.SCHEDULED: f"Unschedule {name}.",
            Kind.CHOSEN: f"Leave the choice for {name} open.",
        }.get(kind, f"Remove the {kind.word} of {name}.")
    if kind in WINDOWS:
        verb = VERBS[Point(WINDOWS.index(kind))][0]
        return f"Let {name} {verb} at {_windows(version)} instead of {_windows(culprit)}."
    old, new = _amounts(culprit), _amounts(version)
    if kind is Kind.RELATION:
        return f"Make the lag of {name} {new}{_unit_of(culprit)} instead of {old}."
    if kind is Kind.DURATION:
        return f"Let {name} last {new} instead of {old}."
    was, now = (culprit.high, version.high) if culprit.low is None else (culprit.low, version.low)
    if kind is Kind.RESOURCE:
        return f"Raise the capacity of {name} from {was} to {now}."
    what = "start" if kind is Kind.SCHEDULED else kind.word
    old, new = dated(culprit.subject, was), dated(culprit.subject, now)
    return f"Move the {what} of {name} from {old} to {new}."
