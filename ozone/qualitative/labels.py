"""The relations that propagation leaves possible between any two activities of a plan."""

from typing import TYPE_CHECKING, Any

from ozone.qualitative.cluster import Cluster, Labels
from ozone.qualitative.clustering import through
from ozone.qualitative.windows import direct_cases, flat, windows_of
from relations.calculi import ALLEN
from relations.calculus import Calculus
from relations.geometry import bits_of
from relations.qualitative import Qualitative

if TYPE_CHECKING:
    from ozone.network.network import Network


def label_between(
    network: "Network", one: Any, other: Any, calculus: Calculus, kept: dict[Cluster, Labels | None]
) -> int:
    """`kept` holds the labels of clusters from one question to the next."""
    if not (network.is_possible(one) and network.is_possible(other)):
        return 0
    if one is other:
        return 1 << calculus.identity
    geometry, label = calculus.timed(), calculus.universal
    if not calculus.points:
        label = calculus.covering(ALLEN, _by_clusters(network, one, other, kept))
    windows = windows_of(network, (one, other), () if calculus.points else None)
    for relation in bits_of(label):
        cases = geometry.cases(calculus.atoms(1 << relation))
        if not any(windows.fits(0, 1, flat(case)) for case in cases):
            label &= ~(1 << relation)
    return label & _stated(network, one, other, calculus)


def _by_clusters(network: "Network", one: Any, other: Any, kept: dict[Any, Any]) -> int:
    steps = []
    for entry, cluster, exit_ in (path := network.disjunctions.forest.path(one, other)) or ():
        if cluster not in kept:
            kept[cluster] = cluster.closed_labels(network)
        steps.append(kept[cluster].between(entry, exit_) if kept[cluster] else 0)
    label = through(ALLEN, steps) if path else ALLEN.universal
    return fitting(network, one, other, label)


def fitting(network: "Network", one: Any, other: Any, label: int) -> int:
    """The part of a label of Allen's that suits their windows, and the lags between them."""
    windows = windows_of(network, (one, other))
    for relation, case in direct_cases(network, (one, other)):
        if relation.source is one:
            label = windows.fitting(0, 1, label, flat(case))
        else:
            label = ALLEN.converse(windows.fitting(1, 0, ALLEN.converse(label), flat(case)))
    return label


def _stated(network: "Network", one: Any, other: Any, calculus: Calculus) -> int:
    """By the relations between just those two, which need not be in a cluster."""
    label = calculus.universal
    for each in network.disjunctions.at.get(one, ()):
        is_between = isinstance(each, Qualitative) and other in each.ends and not each.when
        if is_between and each.calculus.points == calculus.points:
            said = calculus.covering(each.calculus, each.label)
            label &= said if each.source is one else calculus.converse(said)
    return label
