"""Cycle structures: the parts of a problem that maximum lags tie together."""

from collections import defaultdict
from collections.abc import Iterator

from ozone.engines.layout import ALWAYS, LONGEST
from ozone.engines.problem import Arc, Problem, Use
from ozone.engines.tables import Tables


def has_cycle_structures(tables: Tables) -> bool:
    starts = {use.start[0] for use in tables.problem.uses if tables.on_loop[use.start[0]]}
    return len({tables.component[each] for each in starts}) < len(starts)


def cycle_structures(tables: Tables) -> Iterator[tuple[Problem, list[int]]]:
    """Each as a problem that keeps only what is sure inside it, with the variables it stands for.

    The small come first. Dates are left out, so one variable can be fixed, which bounds the rest.
    """
    problem, component = tables.problem, tables.component
    members: dict[int, list[int]] = defaultdict(list)
    arcs: dict[int, list[Arc]] = defaultdict(list)
    uses: dict[int, list[Use]] = defaultdict(list)
    for variable in tables.order:
        members[component[variable]].append(variable)
    for arc in problem.arcs:
        if component[arc[0]] == component[arc[1]] and arc[3] == ALWAYS:
            arcs[component[arc[0]]].append(arc)
    for use in problem.uses:
        if component[use.start[0]] == component[use.finish[0]] and use.condition == ALWAYS:
            uses[component[use.start[0]]].append(use)
    for key, variables in sorted(members.items(), key=lambda item: len(item[1])):
        if len(variables) > 1 and len(uses[key]) > 1:
            part = _part(problem, variables, arcs[key], uses[key])
            if part.horizon <= LONGEST:
                yield part, variables


def _part(whole: Problem, variables: list[int], arcs: list[Arc], uses: list[Use]) -> Problem:
    part = Problem()
    part.pools = whole.pools
    own = {variable: part.new_time(0) for variable in variables}
    part.arcs = [(own[tail], own[head], weight, ALWAYS, ALWAYS) for tail, head, weight, *_ in arcs]
    for use in uses:
        (start, offset), (finish, lag) = use.start, use.finish
        part.uses.append(use._replace(start=(own[start], offset), finish=(own[finish], lag)))
    part.limit_times()
    span = part.horizon
    part.horizon = 2 * span
    for variable in part.times:
        part.low[variable + 1] = -part.horizon
    part.low[part.times[0]], part.low[part.times[0] + 1] = span, -span
    return part
