"""Deciding every disjunction of a network as one solution does, and nothing else."""

from collections.abc import Iterator
from itertools import pairwise

from ozone.kernel.layout import FINISH, ORIGIN
from ozone.network.disjunctions import Arc, arcs_for
from ozone.network.network import Network
from ozone.network.sides import End, sides_of
from ozone.network.supply import Ledger
from ozone.search.decision import Times
from ozone.search.gaps import range_at, with_gaps
from relations.geometry import FREE, LENGTHS, keeps


def freeze(network: Network, times: Times) -> None:
    """Without calendars or hooks, any times that keep the arcs are then a solution too."""

    def time(end: End) -> int:
        return times[end[0]][end[1]] if end else 0

    for activity in network.interval:
        if activity not in times:
            network.exclude(activity)
    for constraint in with_gaps(network):
        if all(each in times for each in constraint.activities()):
            for side in sides_of(constraint, *range_at(constraint, time)):
                side.post(network)
    arcs = [*_of_nodes(network, times), *_of_relations(network, times)]
    for ledger in network.supply.ledgers.values():
        arcs += _of_resource(network, ledger, times) if ledger.capacity is not None else ()
    for arc in arcs:
        network.require(*arc)


def _of_nodes(network: Network, times: Times) -> Iterator[Arc]:
    for node, group in network.groups.items():
        if not group and node in times:
            at, children = network.interval[node], network.children(node)
            yield network.interval[min(children, key=times.__getitem__)], at, 0
            last = max(children, key=lambda child: times[child][1])
            yield at + FINISH, network.interval[last] + FINISH, 0


def _of_relations(network: Network, times: Times) -> Iterator[Arc]:
    for relation in network.open_relations:
        if all(end in times for end in relation.ends):
            ways = relation.ways()
            way = next(
                each for each in ways if keeps(each.case, times[each.source], times[each.target])
            )
            yield from arcs_for(network, way)
            for end in relation.ends:
                at, length = network.interval[end], times[end][1] - times[end][0]
                if way.case[LENGTHS] != FREE[LENGTHS]:
                    yield from ((at, at + FINISH, length), (at + FINISH, at, -length))
                elif end in relation.lasting:
                    yield at, at + FINISH, 1


def _of_resource(network: Network, ledger: Ledger, times: Times) -> Iterator[Arc]:
    """Keep the order in which work and outages begin and end, and the room for setups between."""
    spans: list[tuple[int, int | None]] = list(ledger.closed)
    events = []  # a time, whether something begins, and a point with its offset
    for user in filter(times.__contains__, ledger.users):
        at, (start, finish) = network.interval[user], times[user]
        if user in network.supply.held:
            spans += network.supply.pieces(user)
        elif start == finish:
            yield at + FINISH, at, 0
        else:
            events += [(start, True, at, 0), (finish, False, at + FINISH, 0)]
    for opens, closes in spans:
        events += [(opens, True, ORIGIN, opens)]
        events += [] if closes is None else [(closes, False, ORIGIN, closes)]
    longest = ledger.changeovers.longest if ledger.changeovers else 0
    for (time, _, tail, before), (then, _, head, after) in pairwise(sorted(events)):
        if tail != head:
            yield tail, head, min(then - time, longest) + before - after
