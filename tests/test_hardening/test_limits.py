"""Small forms of the cases in `benchmarks/limits.py` that once ran out of time or memory."""

import pytest
from support.plans import chain, refusal

from ozone import FileError
from ozone.calendars import closures_in


def test_a_handler_that_changes_nothing_is_given_up():
    (plan, a), calls = chain(5), []
    plan.on_conflict(lambda _: calls.append(a.update(late_cost=7)))
    refusal(setattr, a, "deadline", 1)
    assert (len(calls), a.late_cost) == (100, 1)


@pytest.mark.parametrize(
    ("rule", "cause"),
    [("FREQ=MINUTELY", "limit of hourly"), ("FREQ=HOURLY;BYMINUTE=0,1,2", "100,000 closures")],
)
def test_a_rule_is_counted_before_it_is_laid_out(rule, cause, tmp_path):
    event = f"BEGIN:VEVENT\nUID:1\nDTSTART:20270101T090000\nDURATION:PT1S\nRRULE:{rule}\nEND:VEVENT"
    (path := tmp_path / "closed.ics").write_text(f"BEGIN:VCALENDAR\n{event}\nEND:VCALENDAR")
    with pytest.raises(FileError, match=f"the event '1': .*{cause}"):
        closures_in(path)
