"""Explaining disjunctive relations: their contradictions, their sentences and their fixes."""

from copy import copy
from typing import Any

from conflicts import LimitReached
from conflicts.wording import listed, titled
from ozone.explain.case import SEARCH_STEPS, Case
from ozone.explain.chains import abridged
from ozone.explain.loops import Hop
from ozone.kernel.layout import FINISH, NEVER
from ozone.network.bisection import least_passing
from ozone.network.constraints import Constraint, Kind, constraint_of
from ozone.network.network import Network
from ozone.qualitative.cluster import Cluster, claims_for
from ozone.qualitative.methods import searched
from ozone.qualitative.puzzle import MOST_INTERVALS, Puzzle, finish
from ozone.qualitative.trace import Trace, culprits, sentence
from ozone.search.budget import Budget
from relations import point_interval
from relations.calculi import ALLEN
from relations.geometry import LENGTHS, bits_of, limiting
from relations.point_interval import PointInterval
from relations.qualitative import Qualitative
from relations.ranges import span_of
from relations.values import LARGEST

WORDS = {short: word for word, short in ALLEN.aliases.items() if word[0].isalpha()}
ONLY_BY_SEARCH = "Any three of the activities fit together, but a search finds no way for them all."


def contradiction(network: Network, by: Any) -> tuple[list[Any], bool]:
    """Qualitative relations with no scenario, if any are found, and whether none of them is idle.

    `by` is "closure", "search", or a cluster that is known to be refuted, perhaps with its windows.
    """
    budget = Budget(2 * SEARCH_STEPS)
    with network.trial():
        network.disjunctions.flush()
        clusters = [by] if isinstance(by, Cluster) else network.disjunctions.forest.blocks
        puzzles = [each.puzzle() for each in clusters if len(each.members) <= MOST_INTERVALS]
    is_known = isinstance(by, Cluster) and not (by.labels and by.labels.has_struck)
    for puzzle in puzzles:
        try:
            if by == "closure":
                is_refuted = not Trace(puzzle, Budget()).is_closed
            else:
                is_refuted = is_known or not finish(searched(puzzle), budget)
        except LimitReached:
            break
        if is_refuted:
            claims, minimal = culprits(puzzle, budget)
            relations = sorted((claim.origin for claim in claims), key=lambda each: each._serial)
            # Allen's relations say less than rules on lengths do, so the general way must go on.
            is_whole = all(LENGTHS not in each.calculus.timed().measured for each in relations)
            return relations, minimal and is_whole
    return [], True


def inferences(culprits: list[Constraint]) -> list[str]:
    """How closure comes to the contradiction, if it does, and takes more than their statements."""
    relations = [each.subject for each in culprits]
    if not all(isinstance(each, Qualitative) and each.lasting for each in relations):
        return []
    numbers = {
        end: at for at, end in enumerate({end: 0 for each in relations for end in each.ends})
    }
    if len(numbers) > MOST_INTERVALS:
        return []
    calculi = {each.calculus for each in relations}
    for calculus in [*calculi - {ALLEN}, ALLEN] if len(calculi) == 1 else [ALLEN]:
        claims = [claim for each in relations for claim in claims_for(each, numbers, calculus)]
        if not (trace := Trace(Puzzle(calculus, len(numbers), claims), Budget())).is_closed:
            return _steps(trace, [each.name for each in numbers])
    is_plain = all(each.calculus.is_of_end_points and not each.when for each in relations)
    return [ONLY_BY_SEARCH] if is_plain else []


def _steps(trace: Trace, names: list[str]) -> list[str]:
    failure, calculus = trace.failure(), trace.puzzle.calculus
    steps = [step for step in failure if not step.claim or len(step.claim.literals) > 1]

    def line(at: int) -> str:
        return sentence(
            steps[at], trace.puzzle, names, lambda n: _words(calculus.names(n), calculus)
        )

    pair = f"{names[failure[-1].one]} and {names[failure[-1].other]}"
    lines = [f"  {each}" for each in abridged(len(steps), line)]
    return [f"They leave no relation between {pair}:", *lines] if lines else []


def _words(names: tuple[str, ...], calculus: Any) -> str:
    words = [WORDS[name].replace("_", " ") if calculus == ALLEN else name for name in names]
    return f"{{{listed(words, 'or', most=30)}}}"


def _said(source: Any, names: tuple[str, ...], target: Any, calculus: Any) -> str:
    return f"{titled(source)} {_words(names, calculus)} {titled(target)}"


def _placed(relation: PointInterval, names: tuple[str, ...]) -> str:
    words = listed([point_interval.WORDS[name] for name in names], "or")
    return f"{titled(relation.source)} {{{words}}} {titled(relation.target)}"


def disjunction_statement(relation: Any) -> str:
    source, target, calculus = relation.source, relation.target, relation.calculus
    if isinstance(relation, Qualitative):
        text = _said(source, relation.any, target, calculus)
    elif isinstance(relation, PointInterval):
        text = _placed(relation, relation.any)
    else:
        difference = _difference(relation.lower, relation.upper)
        text = f"{titled(target)} must last {difference} {titled(source)}"
    if premises := [_said(a, names, b, calculus) for a, names, b in relation.when]:
        text = f"if {listed(premises)}, then {text}"
    is_own = relation.name == relation.default_name() and hasattr(relation, "any")
    return text if is_own else f"{text} ({relation.name})"


def _difference(low: int | None, high: int | None) -> str:
    if low == high == 0:
        return "as long as"
    if {low, high} == {0, None}:
        return "at least as long as" if high is None else "no longer than"
    if high is not None and high <= 0:
        return f"{span_of(-high, None if low is None else -low)} less than"
    if low is not None and low < 0:
        return f"at most {-low} less than" if high is None else f"{-low} less to {high} longer than"
    return f"{span_of(low, high)} longer than"


def hop_clause(hop: Hop, network: Network) -> str:
    """What an arc says beyond the relation that it stands for."""
    relation: Any = hop.owner
    verdict = network.disjunctions.verdicts.get(relation)
    if hop.weight == NEVER:
        return ", which fits in no way"
    if verdict and hop[:3] in verdict[0] and isinstance(relation, Qualitative):
        left = _keeping(hop, relation, network)
        return f", of which only {left} is left" if left else ", in the only ways that are left"
    is_length = hop.tail >> 2 == hop.head >> 2 and isinstance(relation, Qualitative)
    return ", in which each lasts at least 1" if is_length else ""


def _keeping(hop: Hop, relation: Qualitative, network: Network) -> str:
    """Those of its relations that agree with the arc, unless all do."""
    ends, calculus = (
        (network.activity_at(hop.tail), network.activity_at(hop.head)),
        relation.calculus,
    )
    if relation.when or ends[0] is ends[1]:
        return ""
    tail, head = bool(hop.tail & FINISH), bool(hop.head & FINISH)
    case = limiting(2 * tail + head, (hop.weight, None))
    if ends[0] is not relation.source:
        case = limiting(2 * head + tail, (None, -hop.weight))
    atoms = calculus.timed().within(case)
    names = tuple(each for each in relation.any if calculus.atoms(calculus.label(each)) & atoms)
    return _words(names, calculus) if names and names != relation.any else ""


def widening(case: Case, relation: Any) -> tuple[Any, int | None, str, dict[str, Any]] | None:
    """The least change that lets it in: its value, amount and sentence, and the new settings."""

    def allows(**changes: Any) -> bool:
        twin = copy(relation)
        twin.update(**changes)
        return bool(case.solvable(constraint_of(Kind.RELATION, twin)))

    if isinstance(relation, Qualitative):
        calculus, label = relation.calculus, relation._any
        for added in sorted(bits_of(calculus.universal & ~label), key=_remoteness(relation)):
            if case.complete and allows(any=(names := calculus.names(label | 1 << added))):
                more = _said(relation.source, calculus.names(1 << added), relation.target, calculus)
                return list(names), None, f"Let {relation.name} also allow {more}.", {"any": names}
        return None
    if isinstance(relation, PointInterval):
        order = point_interval.NAMES
        gaps = {
            a: min((abs(order.index(a) - order.index(b)) for b in relation.any), default=1)
            for a in order
        }
        for name in sorted(filter(gaps.get, order), key=gaps.__getitem__):
            if allows(any=(names := point_interval.checked_positions([*relation.any, name]))):
                return (
                    list(names),
                    None,
                    f"Let {relation.name} also allow {_placed(relation, (name,))}.",
                    {"any": names},
                )
        return None
    for side, sign in (("lower", -1), ("upper", 1)):
        if (limit := getattr(relation, side)) is not None and allows(**{side: None}):
            most = LARGEST - sign * limit
            amount = least_passing(lambda n: allows(**{side: limit + sign * n}), 1, most)  # noqa: B023
            if amount is not None:
                changes = {"lower": relation.lower, "upper": relation.upper}
                changes[side] = limit + sign * amount
                longer = f"{_difference(*changes.values())} {titled(relation.source)}"
                message = f"Let {titled(relation.target)} last {longer} ({relation.name})."
                return list(changes.values()), amount, message, changes
    return None


def _remoteness(relation: Qualitative) -> Any:
    """By how many comparisons of end points a relation differs from the nearest that is allowed."""
    calculus, geometry = relation.calculus, relation.calculus.timed()

    def signs(label: int) -> list[tuple[int, ...]]:
        return [geometry.signs(*geometry.examples[at]) for at in bits_of(calculus.atoms(label))]

    def remoteness(added: int) -> int:
        pairs = (zip(a, b, strict=True) for a in signs(1 << added) for b in signs(relation._any))
        return min((sum(abs(x - y) for x, y in each) for each in pairs), default=0)

    return remoteness
