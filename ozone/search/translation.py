"""From a settled network to the engines' flat problem, and from their values back to times.

An alternative shares the variables of its OR node, and an activity of fixed length has only one.
An AND node merely contains its children, and is shrunk to them afterwards, unless something could
hold it away from them.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Mapping

from ozone.activities.activity import Activity
from ozone.engines.layout import ALWAYS, FAR, LONGEST, ZERO
from ozone.engines.problem import Moment, Problem, Term, Values, holds
from ozone.kernel.layout import FINISH, HORIZON, NEVER, ORIGIN
from ozone.network.constraints import HOOKS, WINDOWS, Kind
from ozone.network.network import Network
from ozone.plans.contents import serial_of
from ozone.resources.resource import Resource
from ozone.search.decision import Times
from ozone.search.pools import Booking, add_resource
from ozone.search.windows import last_opening, load_windows

WITH_ARCS = [kind for kind in Kind if kind > Kind.CHOSEN]


class Translation:
    """Hooks, and relations that compute their lags, are left out: see `cuts`."""

    def __init__(
        self,
        network: Network,
        outside: Callable[[Resource], Iterable[Booking]] = lambda _: (),
        exact_starts: Iterable[Activity] = (),
    ) -> None:
        """`outside` is work that is not in the network, and takes its share of a resource."""
        self.network = network
        self.problem = Problem()
        self.activities = sorted(filter(network.is_possible, network.interval), key=serial_of)
        self.children: dict[Activity, list[Activity]] = {node: [] for node in network.groups}
        self.condition: dict[Activity, int] = {}
        self._moment: dict[int, Moment] = {ORIGIN: (ZERO, 0)}  # by the network's points
        self._present: dict[int, int] = {ORIGIN: ALWAYS}
        self._stretched = {network.interval[each] for each in exact_starts}
        self._add_variables()
        self._add_arcs()
        self._tie_nodes()
        if network.open_relations:
            from ozone.search.ways import add_choices

            add_choices(self)
        scaled_sides = []
        if network.has_ranges:
            from ozone.search.gaps import add_ranges

            scaled_sides = list(add_ranges(self))
        for resource, ledger in network.supply.ledgers.items():
            add_resource(self, ledger, outside(resource))
        self._add_makespan()
        self.scaled = None
        if network.has_rules or scaled_sides:
            from ozone.search.scaled import ScaledPart

            self.scaled = ScaledPart(self, scaled_sides)
        self.is_horizon_sure = True

    def start(self, activity: Activity) -> Moment:
        return self._moment[self.network.interval[activity]]

    def finish(self, activity: Activity) -> Moment:
        return self._moment[self.network.interval[activity] + FINISH]

    def close(self, base: int = 0) -> bool:
        """Set the horizon, and tell whether the numbers are small enough for the engines."""
        problem, base = self.problem, max(base, last_opening(self.problem))
        latest = max((-problem.low[at[0] + 1] for at in self._moment.values()), default=0)
        problem.limit_times(max(base, latest) if problem.scaled and latest < LONGEST // 4 else base)
        self.is_horizon_sure = not problem.scaled or latest <= problem.horizon
        if problem.magnitude() > LONGEST:
            return False
        scales = self.scaled.load() if self.scaled and problem.scaled else 0
        if problem.windows:
            load_windows(problem, scales)
        return True

    def _add_variables(self) -> None:
        network, problem, children = self.network, self.problem, self.children
        for activity in self.activities if children else ():
            if parent := activity.parent:
                children[parent].append(activity)
        lengths = self._fixed_lengths()
        shared: dict[Activity, tuple[Moment, Moment]] = {}
        for activity in self.activities:
            at, length = network.interval[activity], lengths[activity]
            parent = activity.parent if children else None
            condition = self.condition.setdefault(
                activity, self.condition[parent] if parent else ALWAYS
            )
            span = None if activity in children else network.supply.held.get(activity)
            if span:
                start, finish = (ZERO, span[0]), (ZERO, span[1])
            elif activity in shared:
                start, finish = shared[activity]
                if length is not None:
                    problem.equate(finish, (start[0], length), condition)
                    finish = start[0], length
            else:
                start = self._new_time(at)
                finish = self._new_time(at + FINISH) if length is None else (start[0], length)
            if length is None:
                problem.require(start, finish, network.supply.length(activity)[0], condition)
            self._moment[at], self._moment[at + FINISH] = start, finish
            self._present[at] = self._present[at + FINISH] = condition
            if network.groups.get(activity):
                ways = children[activity]
                least = [lengths[each] or network.supply.length(each)[0] for each in ways]
                options = problem.choose(condition, least, start[0], finish[0])
                self.condition.update(zip(ways, options, strict=True))
                shared.update(dict.fromkeys(ways, (start, finish)))
                problem.require(start, finish, min(least), condition)

    def _fixed_lengths(self) -> dict[Activity, int | None]:
        network = self.network
        lengths: dict[Activity, int | None] = {}
        for activity in reversed(self.activities):
            least, most = network.supply.own_length(activity)
            lengths[activity] = least if least == most else None
            if least != most and network.groups.get(activity):
                below = {lengths[child] for child in self.children[activity]}
                lengths[activity] = below.pop() if len(below) == 1 else None
        return lengths

    def _new_time(self, point: int) -> Moment:
        value = self.network.kernel.value
        return self.problem.new_time(value[point], min(FAR, -value[point + 1])), 0

    def _add_arcs(self) -> None:
        network, moment, present = self.network, self._moment, self._present
        kernel = network.kernel
        target, weights, chained = kernel.target, kernel.weight, kernel.chained
        for kind in WITH_ARCS:
            for arc in network.chains[kind].values():
                while arc:
                    tail, head, weight = target[arc + 1] - 1, target[arc], weights[arc >> 1]
                    arc = chained[arc >> 1]
                    if weight == NEVER or tail not in moment or head not in moment:
                        continue
                    if self.children:
                        self._stretch(tail, head)
                    if weight != -HORIZON:
                        self.require(
                            moment[tail], moment[head], weight, present[tail], present[head]
                        )

    def require(self, tail: Moment, head: Moment, lag: int, when: int, also: int = ALWAYS) -> None:
        """Unless the bounds say so already."""
        low = self.problem.low
        if tail[1] - low[tail[0] + 1] + lag > low[head[0]] + head[1]:
            self.problem.require(tail, head, lag, when, also)

    def _stretch(self, tail: int, head: int) -> None:
        """An arc out of a start keeps it from moving later, and one into a finish, earlier."""
        if not tail & FINISH:
            self._stretched.add(tail)
        if head & FINISH:
            self._stretched.add(head)

    def _tie_nodes(self) -> None:
        network = self.network
        coded = [subject for kind in (*HOOKS, *WINDOWS) for subject in network.chains[kind]]
        coded += [each for ranged in network.open_ranges.values() for each in ranged.activities()]
        for relation in network.chains[Kind.RELATION] if self.children else ():
            if not network.posted(Kind.RELATION, relation).is_numeric:
                coded += relation.ends
        self._stretched.update(network.interval[each] + at for each in coded for at in (0, FINISH))
        for node in filter(self.children.__contains__, self.activities):
            for offset in (0, FINISH):
                is_stretched = network.interval[node] + offset in self._stretched
                if is_stretched:
                    points = (network.interval[child] + offset for child in self.children[node])
                    self._stretched.update(points)
                if not network.groups[node]:
                    self._contain(node, offset, is_stretched)

    def _contain(self, node: Activity, offset: int, is_stretched: bool) -> None:
        network, problem, condition = self.network, self.problem, self.condition[node]
        edge = self._moment[network.interval[node] + offset]

        def pair(child: Activity) -> tuple[Moment, Moment]:
            own = self._moment[network.interval[child] + offset]
            return (own, edge) if offset else (edge, own)

        for child in self.children[node]:
            problem.require(*pair(child), 0, condition)
        root = network.roots.edges[node][bool(offset)].root
        if is_stretched or (root and node in network.supply.demands):
            ends = [root] if root else self.children[node]
            options = problem.distinguish(condition, len(ends), self.finish(node)[0])
            for child, option in zip(ends, options, strict=True):
                tail, head = pair(child)
                problem.require(head, tail, 0, option)

    def _add_makespan(self) -> None:
        problem = self.problem
        reach: dict[int, int] = defaultdict(int)
        for tail, head, weight, when, _ in problem.arcs:
            if when == ALWAYS and head != ZERO and weight > reach[tail]:
                reach[tail] = weight
        ends = [self.finish(each) for each in self.activities if each.parent is None]
        problem.makespan = problem.new_time(
            max((problem.low[x] + lag for x, lag in ends), default=0)
        )
        for variable, offset in ends:
            if variable != ZERO and reach[variable] < max(1, offset):
                problem.require((variable, offset), (problem.makespan, 0), 0)

    def terms(self, amounts: Mapping[Activity, int]) -> tuple[int, list[Term]]:
        """The sum over what takes place: the part that is sure, and terms for the rest."""
        total: dict[int, int] = defaultdict(int)
        for activity, amount in amounts.items():
            total[self.condition[activity]] += amount
        for choice in reversed(self.problem.choices):
            if least := min(total.get(option, 0) for option in choice.options):
                total[choice.condition] += least
                for option in choice.options:
                    total[option] -= least
        return total.pop(ALWAYS, 0), [(amount, side) for side, amount in total.items() if amount]

    def times_of(self, values: Values) -> Times:
        times: Times = {}
        for activity in reversed(self.activities):
            if not holds(self.condition[activity], values):
                continue
            if activity in self.children:
                spans = [times[child] for child in self.children[activity] if child in times]
                times[activity] = min(spans)[0], max(finish for _, finish in spans)
            else:
                (start, offset), (finish, lag) = self.start(activity), self.finish(activity)
                times[activity] = values[start] + offset, values[finish] + lag
        return times

    def activities_at(self, variables: Container[int]) -> list[Activity]:
        def own(activity: Activity) -> tuple[int, ...]:
            return self.start(activity)[0], self.finish(activity)[0], self.condition[activity]

        return [each for each in self.activities if any(x in variables for x in own(each))]

    def values_of(self, times: Mapping[Activity, tuple[int, int]]) -> list[int]:
        known = {}
        for activity, condition in self.condition.items():
            if condition != ALWAYS:
                known[condition] = int(activity in times)
            if activity in times:
                moments = self.start(activity), self.finish(activity)
                for (variable, offset), time in zip(moments, times[activity], strict=True):
                    known[variable] = time - offset
        return self.problem.completed(known)
