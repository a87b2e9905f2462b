"""Ways to keep a network's disjunctions, found by the engines that know nothing else of it."""

from collections.abc import Iterator
from functools import partial
from math import inf
from typing import Any

from ozone.network.network import Network


class Ordering:
    """When its `steps` end, `ways` keep them, or else a group of them is `refuted`."""

    def __init__(
        self, network: Network, method: Any = "auto", seed: int = 0, stop_at: float = inf
    ) -> None:
        self.network, self.method, self.seed, self.stop_at = network, method, seed, stop_at
        self.ways: list[Any] = []
        self.refuted: Any = None

    def steps(self) -> Iterator[int]:
        """Each yields what it cost, in the steps of a `Budget`."""
        network, settled = self.network, 0
        if network.open_relations:
            from ozone.search.ways import on_lengths

            if on_lengths(network) and network.disjunctions.lengths.are_circular():
                self.refuted = network.disjunctions.lengths
                return
            clusters = [each for each in network.disjunctions.forest.blocks if each.choices]
            settled = sum(len(each.choices) for each in clusters)
            yield from self._by_clusters(clusters)
        is_mixed = network.open_ranges or len(network.open_relations) > settled
        if is_mixed and not self.refuted and self.method != "closure":
            yield from self._by_skeleton()

    def post(self, network: Network) -> None:
        """As decisions, on any network of the same activities."""
        for way in self.ways:
            from ozone.network.disjunctions import arcs_for

            for arc in arcs_for(network, way):
                network.require(*arc)

    def _by_clusters(self, clusters: list[Any]) -> Iterator[int]:
        from ozone.qualitative.methods import decide
        from ozone.search.ways import way_of

        ways = []
        for cluster in clusters:
            method = (cluster.chip or "auto") if self.method == "auto" else self.method
            spans = yield from decide(cluster.puzzle(True), method, self.seed)
            if spans is None:
                self.refuted = cluster
                return
            times = dict(zip(cluster.members, spans, strict=True))
            ways += [way_of(relation, times) for relation in cluster.choices]
        self.ways = ways

    def _by_skeleton(self) -> Iterator[int]:
        """The clusters' own engines are the faster at their relations, so their ways go first."""
        from ozone.search.labelling import table_for
        from ozone.search.skeleton import Skeleton

        if not (skeleton := Skeleton(self.network)).is_useful:
            return
        search = partial(skeleton.search, partial(table_for, self.method, stop_at=self.stop_at))
        found = (yield from search(self.ways)) if self.ways else False
        if found is False:
            found = yield from search()
        self.ways = skeleton.ways if found else self.ways
        self.refuted = skeleton if found is False else None
