"""A diagnosis as the exception that users catch."""

from collections.abc import Callable
from functools import partial

from conflicts import (
    Conflict,
    CyclicActivityGraph,
    Fix,
    QualitativeConflict,
    ResourceUnavailability,
    TimeBoundViolation,
)
from ozone.explain.diagnosis import Diagnosis
from ozone.explain.fixes import Remedy, remedies
from ozone.explain.story import loop_names, tell
from ozone.network.constraints import Constraint, Kind

NOT_MINIMAL = "\nSome of these may be idle: the search for fewer reached its limit of work."


def conflict_for(
    diagnosis: Diagnosis,
    apply: Callable[[Callable[[], None]], None],
    is_past: Callable[[Constraint], bool] = lambda _: False,
) -> Conflict:
    """`apply` is what a fix calls, with a function that makes its change. The past has no fix."""
    found = list(remedies(diagnosis, is_past))
    amounts = {each.amount for each in found if each.amount}
    kinds = {each.kind for each in diagnosis.culprits}
    if Kind.RESOURCE in kinds:
        found = [each for each in found if not _gives_up(each)] or found
    fixes = [
        Fix(culprit.kind.word, culprit.subject.name, value, message, partial(apply, make))
        for culprit, value, _, message, make in found
    ]
    if diagnosis.shortfall is None and not diagnosis.cyclic and len(amounts) == 1:
        diagnosis.shortfall = amounts.pop()
    cls: type[Conflict] = TimeBoundViolation
    if diagnosis.cyclic:
        cls = CyclicActivityGraph
    elif diagnosis.is_qualitative:
        cls = QualitativeConflict
    elif kinds & {Kind.RESOURCE, Kind.AVAILABILITY}:
        cls = ResourceUnavailability
    message = tell(diagnosis) + ("" if diagnosis.minimal else NOT_MINIMAL)
    culprits = [each.culprit() for each in diagnosis.culprits]
    conflict = cls(message, culprits, diagnosis.shortfall, fixes, diagnosis.minimal)
    if isinstance(conflict, CyclicActivityGraph):
        names = (activity.name for each in diagnosis.culprits for activity in each.activities())
        conflict.cycle = tuple(
            loop_names(diagnosis.network, diagnosis.loop) or dict.fromkeys(names)
        )
    return conflict


def _gives_up(remedy: Remedy) -> bool:
    """Doing without the resource, or without the work, is a last resort."""
    return (remedy.culprit.kind, remedy.value) in ((Kind.RESOURCE, None), (Kind.DURATION, 0))
