import csv
import re

import pytest

from ozone import Conflict, LimitReached, Plan, load


def test_the_earliest_finish_is_the_mpm_time(data):
    paths = [*data.glob("rcpsp/*.sm"), *data.glob("multimode/*.mm")]
    assert paths
    for path in paths:
        stated = re.search(r"MPM-Time\s+(?:\d+\s+){5}(\d+)", path.read_text())[1]
        assert load(path, into=Plan(check_resources=False)).earliest_finish == int(stated), (
            path.name
        )


@pytest.mark.parametrize("family", ["rcpsp", "jobshop", "fjsp", "multimode", "rcpsp-max"])
def test_no_answer_contradicts_the_published_ones(data, family):
    rows = list(csv.DictReader((data / family / "answers.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        plan = load(data / family / row["file"], "jobshop" if family == "jobshop" else None)
        try:
            schedule = plan.schedule(workers=1, iterations=12)
        except Conflict:
            assert row["status"] == "infeasible", row
        except LimitReached:
            assert family == "rcpsp-max", row
        else:
            assert row["status"] != "infeasible", row
            assert schedule.makespan >= int(row["lower"] or 0), row
            assert schedule.lower_bound <= int(row["upper"] or schedule.makespan), row
