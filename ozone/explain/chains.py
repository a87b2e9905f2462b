"""Why a bound is what it is: the chain of constraints that holds it."""

from collections.abc import Callable, Sequence

import attrs

from conflicts import Culprit
from conflicts.wording import listed, titled
from ozone.activities.activity import Activity
from ozone.explain.blame import filter_keys
from ozone.explain.closures import closures_passed, domain_statements
from ozone.explain.loops import Hop, gain
from ozone.explain.sentences import dated, hop_statement, statement, verbs_at
from ozone.explain.steps import Step, trace
from ozone.kernel.layout import FINISH, NEVER, ORIGIN, UNBOUNDED
from ozone.kernel.reading import reasons_against
from ozone.network.constraints import HOOKS, WINDOWS, Constraint, Key, Kind, constraint_of
from ozone.network.network import Network

SHOWN_AT_EACH_END = 10


@attrs.frozen
class Chain:
    """The constraints that hold a bound at `time`, from their first cause on, and the activities
    that they lead through. `str` gives the same in sentences.
    """

    time: float
    culprits: list[Culprit]
    activities: list[Activity]
    message: str

    def __str__(self) -> str:
        return self.message


def keys_of(network: Network, steps: list[Step]) -> list[Key]:
    keys: dict[Key, None] = {}
    for step in steps:
        if step.hop is None:
            keys.update(dict.fromkeys(filter_keys(network, network.activity_at(step.bound))))
        elif step.hop.kind > Kind.CHILD_ROOT:
            keys[step.hop.kind, step.hop.owner] = None
    return list(keys)


def step_sentence(network: Network, step: Step, previous: int) -> str:
    """`previous` is the time of the step before."""
    activity = network.activity_at(step.bound)
    hop = step.hop
    if hop is None:
        kinds = Kind.RESOURCE, *HOOKS, WINDOWS[bool(step.bound & FINISH)]
        keys = [key for key in filter_keys(network, activity) if key[0] in kinds]
        domains = domain_statements(network, step.bound)
        keys = [key for key in keys if not (domains and _is_untouched(network, key))]
        cause = listed([statement(constraint_of(*key), network) for key in keys] + domains)
    elif step.is_hull and network.groups.get(activity):
        best = network.activity_at(hop.head if step.bound & 1 else hop.tail)
        extreme = "latest" if step.bound & 1 else "earliest"
        cause = f"of the alternatives of {titled(activity)}, {titled(best)} is the {extreme}"
    else:
        cause = hop_statement(hop, network)
        if hop.kind and ORIGIN in (hop.tail, hop.head):
            return cause
    if step.value >= NEVER:
        return f"{cause}, which leaves no time for {titled(activity)}"
    time, extreme = (-step.value, "latest") if step.bound & 1 else (step.value, "earliest")
    if network.has_rules and (passed := closures_passed(network, step.bound, previous, time)):
        cause += f", and {listed(passed, most=4)} {'is' if len(passed) == 1 else 'are'} not worked"
    when = dated(activity, time)
    return f"{cause}, so {titled(activity)} {verbs_at(step.bound)[1]} at {when} at the {extreme}"


def _is_untouched(network: Network, key: Key) -> bool:
    """A resource that has room for any user at any time."""
    kind, resource = key
    if kind is not Kind.RESOURCE or resource.unavailable:
        return False
    users = network.supply.ledger(resource).users
    return max(users.values()) <= resource.capacity and network.supply.held.keys().isdisjoint(users)


def abridged(count: int, sentence: Callable[[int], str]) -> list[str]:
    """The sentences of a chain, without the middle of a long one."""
    if count <= 2 * SHOWN_AT_EACH_END + 1:
        return [sentence(at) for at in range(count)]
    return [
        *map(sentence, range(SHOWN_AT_EACH_END)),
        f"... {count - 2 * SHOWN_AT_EACH_END:,} more steps ...",
        *map(sentence, range(count - SHOWN_AT_EACH_END, count)),
    ]


def _is_idle_end(network: Network, step: Step) -> bool:
    """That a milestone finishes when it starts goes without saying."""
    hop, activity = step.hop, network.activity_at(step.bound)
    is_own = hop and not hop.kind and hop.tail >> 2 == hop.head >> 2
    return bool(is_own) and getattr(activity, "max_duration", None) == 0 and step.value < NEVER


def step_sentences(network: Network, steps: Sequence[Step]) -> list[str]:
    steps = [each for each in steps if not _is_idle_end(network, each)]
    return abridged(
        len(steps),
        lambda at: step_sentence(network, steps[at], abs(steps[at - 1].value) if at else 0),
    )


def paragraph(headline: str, lines: Sequence[str]) -> str:
    return "\n  ".join([headline, *lines])


def chain_to(network: Network, bound: int) -> Chain:
    kernel, activity = network.kernel, network.activity_at(bound)
    time, verb = kernel.time(bound), verbs_at(bound)[1]
    if not kernel.is_possible(bound):
        headline = f"{titled(activity)} is ruled out:"
        steps = [step for each in _fatal_bounds(network, bound) for step in trace(network, each)]
    elif kernel.value[bound] == UNBOUNDED:
        headline, steps = f"Nothing limits how late {titled(activity)} {verb}.", []
    else:
        extreme = "latest" if bound & 1 else "earliest"
        headline = f"{titled(activity)} {verb} at {dated(activity, time)} at the {extreme}:"
        steps = trace(network, bound)
    culprits = [Constraint(*key).culprit() for key in keys_of(network, steps)]
    activities = list(dict.fromkeys(network.activity_at(step.bound) for step in steps))
    if loop := _endless_loop(steps):
        headline = f"{titled(activity)} is ruled out by a loop, which misses by {gain(loop)}:"
        lines = abridged(len(loop), lambda at: hop_statement(loop[at], network))
    else:
        lines = step_sentences(network, steps)
    return Chain(time, culprits, activities, paragraph(headline, lines))


def _endless_loop(steps: list[Step]) -> list[Hop]:
    """The loop that gains, if the steps begin with one. It has no first cause to tell."""
    hops = [step.hop for step in steps if step.hop]
    end = next((at for at, hop in enumerate(hops, 1) if hop.head == hops[0].tail), 0)
    return hops[:end] if end and steps[-1].value >= NEVER and gain(hops[:end]) > 0 else []


def _fatal_bounds(network: Network, bound: int) -> list[int]:
    """What crossed in the innermost alternative around `bound` that is ruled out."""
    scopes = network.kernel.scope
    scope = scopes[bound]
    while not network.kernel.value[scope]:
        scope = scopes[scopes[scope]]
    return sorted(reasons_against(network.kernel, scope))
