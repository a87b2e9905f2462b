"""From a failed propagation to constraints that are enough to cause it."""

from collections.abc import Iterator
from typing import Any

from ozone.activities.activity import Activity
from ozone.kernel.layout import FINISH, GUARDED
from ozone.kernel.reading import Ancestry, crossing, reasons_against
from ozone.network.constraints import HOOKS, WINDOWS, Constraint, Key, Kind
from ozone.network.network import Network
from ozone.network.stock import with_ancestors
from ozone.resources.resource import Resource


def suspects(network: Network) -> list[Constraint]:
    """Call this straight after `settle` fails. Some of them may be idle."""
    kernel = network.kernel
    tags, owners = kernel.tag, kernel.owner
    ancestry = Ancestry(kernel)
    found: dict[Key, None] = {}
    expanded: set[object] = set()
    todo = crossing(kernel, kernel.failure)
    while todo:
        halves, filtered = ancestry.extend(todo)
        todo = []
        for half in halves:
            tag = tags[half >> 1]
            owner: Any = owners[half >> 1]
            if tag >= Kind.RESOURCE:
                found[Kind(tag), owner] = None
            is_verdict = (
                tag == Kind.RELATION and kernel.kind[half] & GUARDED and owner.is_disjunctive
            )
            if is_verdict and (group := network.disjunctions.group_of(owner)) not in expanded:
                expanded.add(group)
                keys, bounds = network.disjunctions.grounds(group)
                found.update(dict.fromkeys(keys))
                todo += bounds
            key = Kind(tag), owner
            if network.has_ranges and key not in expanded and network.ranged.is_verdict(key, half):
                expanded.add(key)
                grounds, bounds = network.ranged.grounds(key)
                found.update(dict.fromkeys(grounds))
                todo += bounds
            if tag in (Kind.CHILD_ROOT, Kind.RESOURCE) and owner not in expanded:
                expanded.add(owner)
                if tag == Kind.CHILD_ROOT:
                    found.update({(Kind.RELATION, each): None for each in owner.links})
                else:
                    todo += _against_other_uses(network, owner)
        for activity in dict.fromkeys(map(network.activity_at, filtered)):
            found.update(dict.fromkeys(filter_keys(network, activity)))
    for resource in [subject for kind, subject in found if kind is Kind.RESOURCE]:
        users = network.supply.ledgers[resource].users
        found.update(
            {(Kind.SCHEDULED, each): None for each in users if each in network.supply.held}
        )
    return [network.posted(*key) for key in found]


def filter_keys(network: Network, activity: Activity) -> Iterator[Key]:
    """The activity's own constraints that its hooks and resources act on."""
    keys: list[Key] = [(kind, activity) for kind in (*HOOKS, *WINDOWS)]
    keys += [(Kind.RESOURCE, each) for each in network.supply.demands.get(activity, ())]
    keys += [(kind, node) for node in activity.walk() for kind in (Kind.DURATION, Kind.SCHEDULED)]
    keys += [
        key
        for offset in (0, FINISH)
        for key in domain_keys(network, network.interval[activity] + offset)
    ]
    return (key for key in keys if key[1] in network.chains[key[0]])


def domain_keys(network: Network, bound: int) -> list[Key]:
    kernel = network.kernel
    halves = network.rules.domains(bound) if network.has_rules else ()
    return [(Kind(kernel.tag[half >> 1]), kernel.owner[half >> 1]) for half in halves]


def _against_other_uses(network: Network, consumable: Resource) -> Iterator[int]:
    """What ruled out the alternatives that might have drawn less."""
    kernel = network.kernel
    for node in with_ancestors(network.supply.ledgers[consumable].users):
        for child in network.children(node) if network.groups.get(node) else ():
            yield from reasons_against(kernel, kernel.scope[network.interval[child]])
