"""What a model means, by enumeration and Floyd-Warshall. It uses nothing from Ozone.

Each way to make the choices and settle the disjunctions leaves plain differences, whose matrix
`most[a][b]` is the greatest value of `b - a`.
"""

from itertools import combinations, permutations, product
from math import inf

from support.model import GAP, JUMP, as_range

ZERO = "zero"


def start(name):
    return name, "s"


def finish(name):
    return name, "f"


def within(a, b, low, high):
    """`low <= b - a <= high`, as triples `(x, y, most that y - x may be)`."""
    return [(a, b, inf if high is None else high), (b, a, inf if low is None else -low)]


def selections(model, parent=None):
    """Each set of activities that may take place under a node."""
    entry = model.activities.get(parent, {})
    below = [[{each} | rest for rest in selections(model, each)] for each in model.children(parent)]
    if entry.get("connective") == "or" and below:
        chosen = entry.get("chosen")
        return [each for ways in below for each in ways if not chosen or chosen in each]
    return [set().union(*ways) for ways in product(*below)]


def requirements(model, taken):
    """Disjunctions: lists of options, each a list of triples."""
    for name, entry in model.activities.items():
        if name in taken:
            yield from _of_activity(model, name, entry, taken)
        elif entry.get("scheduled"):
            yield []
    for entry in model.relations.values():
        if {entry["from"], entry["to"]} <= taken:
            kind = "fs" if entry.get("stepped") else entry["kind"]
            a, b = (entry["from"], kind[0]), (entry["to"], kind[1])
            yield [within(a, b, entry["min"], entry["max"])]
            if entry.get("stepped"):
                early, late = within(ZERO, a, None, JUMP[0]), within(ZERO, b, JUMP[2], None)
                yield [early, within(a, b, JUMP[1], None), late]
    for name, entry in model.resources.items():
        amounts = {each: model.activities[each].get("uses", {}).get(name, 0) for each in taken}
        amounts = {each: n for each, n in sorted(amounts.items()) if n}
        yield from _of_resource(entry, amounts)
        yield from _of_setups(model, entry.get("setups", {}), amounts)


def _of_activity(model, name, entry, taken):
    s, f = start(name), finish(name)
    yield [
        within(ZERO, s, 0, None)
        + within(s, f, *as_range(entry.get("duration")))
        + within(ZERO, s, entry.get("release"), entry.get("start_by"))
        + within(ZERO, f, entry.get("finish_after"), entry.get("deadline"))
    ]
    if entry.get("scheduled"):
        (begin, end), leeway = entry["scheduled"], entry.get("leeway", 0)
        yield [within(ZERO, s, begin - leeway, begin + leeway) + within(s, f, *[end - begin] * 2)]
    if entry.get("hook"):
        yield [within(ZERO, s, None, GAP[0] - 1), within(ZERO, s, GAP[1] + 1, None)]
    if parts := [each for each in model.children(name) if each in taken]:
        for part in parts:
            yield [within(s, start(part), 0, None) + within(finish(part), f, 0, None)]
        yield [within(s, start(part), 0, 0) for part in parts]
        yield [within(f, finish(part), 0, 0) for part in parts]


def empty(name):
    return within(start(name), finish(name), 0, 0)


def _of_setups(model, setups, users):
    def after(a, b):
        one, other = (model.activities[each].get("setup_family") for each in (a, b))
        return within(finish(a), start(b), setups.get(one, {}).get(other, 0), None)

    for a, b in combinations(users, 2) if setups else ():
        yield [after(a, b), after(b, a), empty(a), empty(b)]


def _of_resource(entry, amounts):
    for name, (opens, closes) in product(amounts, entry.get("unavailable", ())):
        if opens != closes:
            after = [] if closes is None else [within(ZERO, start(name), closes, None)]
            yield [empty(name), within(ZERO, finish(name), None, opens), *after]
    if entry.get("consumable"):
        if sum(amounts.values()) > entry["capacity"]:
            yield []
        return
    for size in range(1, len(amounts) + 1):
        for crowd in combinations(amounts, size):
            total = sum(amounts[each] for each in crowd)
            if total > entry["capacity"] >= total - min(amounts[each] for each in crowd):
                apart = [within(finish(a), start(b), 0, None) for a, b in permutations(crowd, 2)]
                yield apart + [empty(each) for each in crowd]


def floyd_warshall(points, triples):
    most = {a: {b: 0 if a == b else inf for b in points} for a in points}
    for a, b, limit in triples:
        most[a][b] = min(most[a][b], limit)
    for via in points:
        for a in points:
            if (there := most[a][via]) != inf:
                for b, onward in most[via].items():
                    most[a][b] = min(most[a][b], there + onward)
    return None if any(most[a][a] < 0 for a in points) else most


def tightened(most, triples):
    for a, b, limit in triples:
        if limit + most[b][a] < 0:
            return None
        if limit < most[a][b]:
            most = {
                x: {y: min(known, row[a] + limit + most[b][y]) for y, known in row.items()}
                for x, row in most.items()
            }
    return most


def _settled(most, disjunctions):
    """The options are taken so that no solution is met twice."""
    if most is None:
        return
    if not disjunctions:
        yield most
        return
    for option in disjunctions[0]:
        yield from _settled(tightened(most, option), disjunctions[1:])
        limits = [triple for triple in option if most[triple[0]][triple[1]] > triple[2]]
        if not limits:
            return
        if len(limits) == 1:
            a, b, limit = limits[0]
            if (most := tightened(most, [(b, a, -limit - 1)])) is None:
                return


def solutions(model):
    """Pairs of the activities that take place and a matrix. Together they hold every solution."""
    for taken in selections(model):
        needs = list(requirements(model, taken))
        if all(needs):
            points = [ZERO, *map(start, sorted(taken)), *map(finish, sorted(taken))]
            sure = [triple for need in needs if len(need) == 1 for triple in need[0]]
            for most in _settled(floyd_warshall(points, sure), [n for n in needs if len(n) > 1]):
                yield taken, most


def is_solvable(model):
    return next(solutions(model), None) is not None


def true_bounds(model):
    """For each activity that takes place in some solution; None if there is no solution."""
    found = None
    for taken, most in solutions(model):
        found = found or {}
        for name in taken:
            s, f = start(name), finish(name)
            new = (-most[s][ZERO], most[ZERO][s], -most[f][ZERO], most[ZERO][f])
            old = found.get(name, new)
            found[name] = tuple(
                pick(a, b) for pick, a, b in zip((min, max) * 2, old, new, strict=True)
            )
    return found


def score(model, ends, makespan=0, tardiness=0, cost=0):
    total = makespan * max(ends.values(), default=0)
    for name, end in ends.items():
        entry = model.activities[name]
        total += tardiness * entry.get("late_cost", 1) * max(0, end - entry.get("due", inf))
        total += cost * entry.get("fixed_cost", 0)
    return total


def least_score(model, **weights):
    """No score gains by a later finish, and the earliest finishes go together."""
    ends = ({name: -most[finish(name)][ZERO] for name in taken} for taken, most in solutions(model))
    return min((score(model, each, **weights) for each in ends), default=None)


def accepts(model, times):
    """Whether `{name: (start, finish)}` is a solution."""
    at = {ZERO: 0}
    for name, span in times.items():
        at[start(name)], at[finish(name)] = span
    return set(times) in selections(model) and all(
        any(all(at[b] - at[a] <= limit for a, b, limit in option) for option in need)
        for need in requirements(model, set(times))
    )
