import pickle

from support.plans import chain, refusal

from conflicts import Conflict, CyclicActivityGraph, LimitReached, UsageError
from conflicts.wording import listed, quoted


def test_a_conflict_crosses_to_another_process_without_its_plan():
    _, first, second = chain(1, 1)
    conflict = refusal(second.link, first, kind=CyclicActivityGraph)
    twin = pickle.loads(pickle.dumps(conflict))
    assert (twin.as_dict(), twin.cycle) == (conflict.as_dict(), conflict.cycle)
    assert twin.culprits[0].subject is None
    assert "no longer knows its plan" in str(refusal(twin.fixes[0].apply, kind=UsageError))


def test_wrong_use_and_limits_are_no_conflicts():
    assert not issubclass(UsageError, Conflict)
    assert not issubclass(LimitReached, Conflict)


def test_long_things_are_cut_short():
    assert listed(list("abcdefghij"), most=3) == "a, b and 8 more"
    assert len(quoted("x" * 1000)) == 60
    assert quoted(10**5000) == "a huge number"
