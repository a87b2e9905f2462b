"""A scenario for the qualitative relations of a network, found by the engines for nets."""

from collections.abc import Iterator
from typing import Any

from ozone.network.network import Network


class Ordering:
    """When its `steps` end, `ways` keep each relation, or else a group is `refuted`."""

    def __init__(self, network: Network, method: Any = "auto", seed: int = 0) -> None:
        self.network, self.method, self.seed = network, method, seed
        self.ways: list[Any] = []
        self.refuted: Any = None

    def steps(self) -> Iterator[int]:
        """Each yields what it cost, in the steps of a `Budget`."""
        if not self.network.open_relations:
            return
        from ozone.qualitative.methods import decide
        from ozone.search.ways import on_lengths, way_of

        if on_lengths(self.network) and self.network.disjunctions.lengths.are_circular():
            self.refuted = self.network.disjunctions.lengths
            return
        ways = []
        for cluster in [each for each in self.network.disjunctions.forest.blocks if each.choices]:
            method = (cluster.chip or "auto") if self.method == "auto" else self.method
            spans = yield from decide(cluster.puzzle(True), method, self.seed)
            if spans is None:
                self.refuted = cluster
                return
            times = dict(zip(cluster.members, spans, strict=True))
            ways += [way_of(relation, times) for relation in cluster.choices]
        self.ways = ways

    def post(self, network: Network) -> None:
        """As decisions, on any network of the same activities."""
        for way in self.ways:
            from ozone.network.disjunctions import arcs_for

            for arc in arcs_for(network, way):
                network.require(*arc)
