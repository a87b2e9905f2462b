import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import oracle, randoms
from support.model import Gapped, Stepped
from support.plans import chain, job_shop, refusal

from ozone import Conflict, Objective, UsageError
from ozone.scheduling import exact
from ozone.scheduling.search import Search

pytest.importorskip("ortools")


@settings(max_examples=settings.default.max_examples // 3)
@given(st.randoms(use_true_random=True))
def test_cp_sat_alone_finds_what_enumeration_does(random):
    model, weights = randoms.any_model(random), {"makespan": 1, "tardiness": 2, "cost": 1}
    least = oracle.least_score(model, **weights)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Search, "run", lambda *_: None)
        try:
            schedule = model.build().schedule(exact=True, objective=Objective(**weights), workers=1)
        except UsageError:
            assume(False)
        except Conflict:
            assert least is None
        else:
            assert (schedule.score, schedule.optimal) == (least, True)


def test_it_closes_the_gap_that_our_search_left():
    schedule = job_shop(8, 8).schedule(exact=True, iterations=1)
    assert schedule.optimal
    assert schedule.makespan == job_shop(8, 8).schedule(60).makespan


def test_code_is_refused_by_name():
    plan, first, second = chain(1, 1, cls=Gapped)
    first.link(second, Stepped, name="cooling")
    message = str(refusal(plan.schedule, exact=True, kind=UsageError))
    assert "compute_start or compute_finish of a0" in message
    assert "compute_earliest or compute_latest of cooling" in message


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setattr(exact, "find_spec", lambda _: None)
    with pytest.raises(UsageError, match=r"ozone-scheduling\[exact\]"):
        chain(1)[0].schedule(exact=True)
