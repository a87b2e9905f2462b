"""Users' hooks and computed lags, for the solver: a clause for each that a solution breaks."""

from collections.abc import Iterator
from typing import Any

from ozone.activities.bounds import Direction
from ozone.engines.layout import FAR
from ozone.engines.problem import Literal, Moment, Values, holds, truth
from ozone.network.constraints import HOOKS, Kind
from ozone.network.network import Network
from ozone.search.translation import Translation
from relations import Relation
from relations.values import Time

Clause = list[Literal]


def coded_limits(network: Network) -> list[tuple[Kind, Any]]:
    """The constraints that only their code can tell."""
    found = [(kind, subject) for kind in HOOKS for subject in network.chains[kind]]
    computed = {cls: _computes(cls) for cls in set(map(type, network.chains[Kind.RELATION]))}
    if any(computed.values()):
        relations = network.chains[Kind.RELATION]
        found += [
            (Kind.RELATION, each) for each in relations if computed[type(each)] and not each.excuse
        ]
    if network.open_relations:
        from ozone.search.ways import on_lengths

        found += [(Kind.RELATION, each) for each in on_lengths(network)]
    return found


def _computes(cls: type[Relation]) -> bool:
    own = cls.compute_earliest, cls.compute_latest
    return own != (Relation.compute_earliest, Relation.compute_latest)


class Cuts:
    def __init__(self, translation: Translation) -> None:
        self.translation = translation
        self.callbacks = translation.network.callbacks
        self.limits = coded_limits(translation.network)

    def __call__(self, values: Values) -> list[Clause]:
        check = {Kind.HOOK: self._hooks, Kind.AVAILABILITY: self._room, Kind.RELATION: self._lags}
        clauses = []
        for kind, subject in self.limits:
            ends = subject.ends if kind is Kind.RELATION else (subject,)
            conditions = [self.translation.condition.get(each, 0) for each in ends]
            if all(holds(each, values) for each in conditions):
                absent = [truth(each ^ 1) for each in conditions]
                clauses += [clause + absent for clause in check[kind](subject, values)]
        return clauses

    def _hooks(self, activity: Any, values: Values) -> Iterator[Clause]:
        start, finish = self.translation.start(activity), self.translation.finish(activity)
        for hook, moment in ((activity.compute_start, start), (activity.compute_finish, finish)):
            time = _time(moment, values)
            later = self.callbacks.moved(hook, time, Direction.FORWARD, time, Direction.FORWARD)
            if later != time:
                back = self.callbacks.moved(
                    hook, time, Direction.BACKWARD, time, Direction.BACKWARD
                )
                yield [_at_least(moment, later), _at_most(moment, min(back, time - 1))]

    def _room(self, activity: Any, values: Values) -> Iterator[Clause]:
        start, finish = self.translation.start(activity), self.translation.finish(activity)
        time, end = _time(start, values), _time(finish, values)
        later = self.callbacks.available_start(activity, time, end - time, Direction.FORWARD)
        if later == time:
            return
        if start[0] != finish[0]:
            yield [_at_least(start, time + 1), _at_most(finish, end - 1)]
        else:
            back = self.callbacks.available_start(activity, time, end - time, Direction.BACKWARD)
            yield [_at_least(start, later), _at_most(start, min(back, time - 1))]

    def _lags(self, relation: Relation, values: Values) -> Iterator[Clause]:
        if relation.is_disjunctive:
            from ozone.search.ways import cuts_for

            yield from cuts_for(relation, self.translation, values)
            return
        moment = self.translation.start, self.translation.finish
        source = moment[relation.source_point](relation.source)
        target = moment[relation.target_point](relation.target)
        time, then = _time(source, values), _time(target, values)
        if then < (earliest := self.callbacks.call(relation.compute_earliest, time)):
            yield [_at_most(source, time - 1), _at_least(target, earliest)]
        if then > (latest := self.callbacks.call(relation.compute_latest, time)):
            yield [_at_least(source, time + 1), _at_most(target, latest)]


def _time(moment: Moment, values: Values) -> int:
    return values[moment[0]] + moment[1]


def _at_least(moment: Moment, time: Time) -> Literal:
    return moment[0], int(min(time, FAR)) - moment[1]


def _at_most(moment: Moment, time: Time) -> Literal:
    return moment[0] ^ 1, moment[1] - int(max(time, -FAR))
