"""Constraints in a planner's words."""

from conflicts.wording import listed
from ozone.activities.activity import Connective
from ozone.explain.loops import Hop
from ozone.kernel.layout import FINISH, NEVER, ORIGIN
from ozone.network.arcs import checked_separations
from ozone.network.constraints import Constraint, Kind, constraint_of
from ozone.network.network import Network
from ozone.resources.resource import Resource
from relations import Point, Separation

VERBS = {Point.START: ("start", "starts"), Point.FINISH: ("finish", "finishes")}


def verbs_at(bound: int) -> tuple[str, str]:
    return VERBS[Point.FINISH if bound & FINISH else Point.START]


def span_of(low: int | None, high: int | None) -> str:
    if low == high:
        return "any time" if low is None else str(low)
    if high is None:
        return f"at least {low}"
    return f"at most {high}" if low is None else f"{low} to {high}"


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
    kind, subject, low, high, _ = constraint
    name = subject.name
    if kind is Kind.RELATION:
        ends = subject.source.name, subject.target.name
        if subject.excuse:
            waits = f"{_lag(low, None)} {ends[0]} {VERBS[subject.source_point][1]}"
            return f"{ends[1]} resumes at {subject.excuse.resumes}, and must do so {waits} ({name})"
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
        return "{} is scheduled from {} to {}".format(name, *subject.scheduled)
    if kind is Kind.CHOSEN:
        return f"{subject.chosen.name} is chosen for {name}"
    return {
        Kind.DURATION: f"{name} lasts {span_of(low, high)}",
        Kind.RELEASE: f"{name} is released at {low}",
        Kind.NOW: f"{name} has not begun, and cannot before {low}",
        Kind.STARTED: f"{name} has been running since {low}",
        Kind.FINISH_AFTER: f"{name} may not finish before {low}",
        Kind.START_BY: f"{name} must start by {high}",
        Kind.DEADLINE: f"{name} has a deadline of {high}",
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
    needs = [f"{user.name} needs {amount}" for user, amount in timed or users]
    return f"{text} ({listed(needs, most=6)})" if needs else text


def hop_statement(hop: Hop, network: Network) -> str:
    """The side of a constraint, or the given, that one arc stands for."""
    if hop.kind in (Kind.GIVEN, Kind.CHILD_ROOT):
        return _given(hop, network)
    constraint = constraint_of(hop.kind, hop.owner)
    if hop.weight == NEVER or not constraint.is_numeric or getattr(hop.owner, "excuse", None):
        return statement(constraint, network)
    if hop.kind is Kind.RELATION:
        relation = constraint.subject
        ends = (hop.weight, None) if hop.is_minimum else (None, -hop.weight)
        side = Separation(relation.source_point, relation.target_point, *ends)
        return f"{_separation(relation.source.name, relation.target.name, side)} ({relation.name})"
    if hop.kind is Kind.DURATION and constraint.low != constraint.high:
        side_only = {"high": None} if hop.is_minimum else {"low": None}
        constraint = constraint._replace(**side_only)  # type: ignore[arg-type]
    return statement(constraint, network)


def _given(hop: Hop, network: Network) -> str:
    if hop.tail == ORIGIN:
        return "time begins at 0"
    one, other = network.activity_at(hop.tail), network.activity_at(hop.head)
    if one is other:
        return f"{one.name} cannot finish before it starts"
    child, node = (one, other) if one.parent is other else (other, one)
    if node.connective is Connective.OR:
        return f"{node.name} is done by {child.name}"
    if hop.is_minimum:
        return f"{child.name} is part of {node.name}"
    return f"{child.name} is the {'last' if hop.tail & FINISH else 'first'} part of {node.name}"


def fix_sentence(culprit: Constraint, version: Constraint | None) -> str:
    kind, name = culprit.kind, culprit.subject.name
    if version is None:
        return {
            Kind.RELATION: f"Remove the relation {name}.",
            Kind.RESOURCE: f"Do without the resource {name}.",
            Kind.SCHEDULED: f"Unschedule {name}.",
            Kind.CHOSEN: f"Leave the choice for {name} open.",
        }.get(kind, f"Remove the {kind.word} of {name}.")
    old, new = span_of(culprit.low, culprit.high), span_of(version.low, version.high)
    if kind is Kind.RELATION:
        return f"Make the lag of {name} {new} instead of {old}."
    if kind is Kind.DURATION:
        return f"Let {name} last {new} instead of {old}."
    was, now = (culprit.high, version.high) if culprit.low is None else (culprit.low, version.low)
    if kind is Kind.RESOURCE:
        return f"Raise the capacity of {name} from {was} to {now}."
    what = "start" if kind is Kind.SCHEDULED else kind.word
    return f"Move the {what} of {name} from {was} to {now}."
