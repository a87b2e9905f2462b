"""Runs that are played out by `Plan.repair`, which takes any plan."""

from contextlib import suppress
from typing import Any

import attrs

from conflicts import Conflict, LimitReached
from ozone.plans.plan import Plan
from ozone.repair import NewDuration, Outage, ShiftRight
from ozone.reports import report_of
from ozone.risk.study import Study, Tally
from ozone.scheduling.schedule import Schedule

EFFORT = 10  # steps, for each repair


@attrs.frozen
class Repairing:
    """With `shifts`, it searches only where the right shift is no valid schedule."""

    study: Study
    plan: Plan
    shifts: bool

    batch_size = 10

    def play(self, batch: int, runs: int) -> Tally:
        study, plan = self.study, self.plan.copy()
        tally, durations = (
            Tally([], [0] * len(study.names), [0] * len(study.limits)),
            study.durations(batch, runs),
        )
        for run in range(runs):
            with suppress(Conflict), plan.what_if():
                events = [NewDuration(name, own[run]) for name, own in durations.items()]
                schedule = self._repaired(plan, events, study.now)
                for (start, end), name in study.outages(batch, run):
                    if schedule is None or start >= schedule.makespan:
                        break
                    schedule = self._repaired(plan, [Outage(name, start, end)], start)
                if schedule is not None:
                    self._count(schedule, tally)
        return tally

    def _repaired(self, plan: Plan, events: list[Any], now: int) -> Schedule | None:
        for strategies in [[ShiftRight()]] * self.shifts + [None]:
            with suppress(LimitReached):
                repair = plan.repair(
                    events, now, strategies=strategies, iterations=EFFORT, workers=1
                )
                repair.apply()
                return repair.schedule()
        return None

    def _count(self, schedule: Schedule, tally: Tally) -> None:
        critical = {
            row.name for row in report_of(schedule).rows if row.is_critical and not row.is_summary
        }
        critical |= {node.name for name in critical for node in schedule.plan[name].ancestors()}
        tally.finishes.append(schedule.makespan)
        for at, name in enumerate(self.study.names):
            tally.critical[at] += name in critical
        for at, (name, _, point, time) in enumerate(self.study.limits):
            tally.kept[at] += schedule.plan[name] not in schedule or schedule[name][point] <= time
