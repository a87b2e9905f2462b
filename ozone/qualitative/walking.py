"""Setting up the walk over all scenarios: the order of the pairs, and of their relations."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ozone.qualitative._scenarios import Scenarios
from ozone.qualitative.options import Options
from ozone.qualitative.puzzle import Puzzle
from relations.calculus import Calculus
from relations.geometry import bits_of


class Preference(NamedTuple):
    """Of a pair: its priority, and a weight for each relation or for none."""

    priority: int = 1
    weights: tuple[int, ...] = ()


Preferences = Mapping[tuple[int, int], Preference]


def worth_of(preferences: Preferences, label: Any) -> int:
    weighted = ((pair, each.weights) for pair, each in preferences.items() if each.weights)
    return sum(weights[label(*pair).bit_length() - 1] for pair, weights in weighted)


def new_walk(
    puzzle: Puzzle, options: Options, preferences: Preferences, keys: Sequence[Any] | None
) -> Scenarios | None:
    """`keys` sort the intervals by a rule. None if some claims contradict each other outright."""
    walk = puzzle.engine(Scenarios, options.whole_labels)
    if not puzzle.state(walk):
        return None
    order = sorted(range(puzzle.size), key=keys.__getitem__ if keys else None)
    earliness = _earliness(puzzle.calculus) if keys else [0] * len(puzzle.calculus.relations)
    profiles = {(0,) * len(earliness): 0}
    tried: dict[tuple[tuple[int, ...], bool], int] = {}
    edges, plain = [], Preference()
    for place, later in enumerate(order):
        for earlier in order[:place]:
            one, other = min(earlier, later), max(earlier, later)
            priority, weights = preferences.get((one, other), plain)
            if (key := (weights, one == earlier)) not in tried:
                profile = _ranked(weights, [each if key[1] else -each for each in earliness])
                tried[key] = profiles.setdefault(profile, len(profiles))
            worth = profiles.setdefault(weights, len(profiles)) if weights else 0
            edges.append((one * puzzle.size + other, priority, tried[key], worth))
    edges.sort(key=lambda edge: -edge[1])
    walk.take_edges(edges, [each for profile in profiles for each in profile], options.first_fail)
    return walk


def _ranked(weights: tuple[int, ...], earliness: list[int]) -> tuple[int, ...]:
    keys = list(zip(weights or [0] * len(earliness), earliness, strict=True))
    return tuple(map(sorted(keys).index, keys))


def _earliness(calculus: Calculus) -> list[int]:
    """For each relation, how far the first interval is ahead of the second."""
    geometry = calculus.timed()
    leads = [sum(geometry.signs(*pair)[:4]) for pair in geometry.examples]
    atoms = (bits_of(calculus.atoms(1 << at)) for at in range(len(calculus.relations)))
    return [max(own) + min(own) for own in ([leads[at] for at in each] for each in atoms)]
