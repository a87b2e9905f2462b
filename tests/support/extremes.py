"""Calls of the public interface with the largest and smallest numbers, to reach the kernels."""

from contextlib import suppress

from support.intervals import ALLEN
from support.model import KINDS

from ozone import (
    Clock,
    Conflict,
    Connective,
    LimitReached,
    Objective,
    Plan,
    Resource,
    Task,
    UsageError,
)
from ozone.calendars import Calendar
from ozone.disjunctive import MetricNet
from ozone.qualitative import TIU, Command, SameLength
from ozone.repair import NewDuration, Outage

ANSWERS = (UsageError, Conflict, LimitReached)
NUMBERS = (0, 1, 1, 2, 3, 7, 2**31 - 1, 2**31, 2**32, 2**45, 2**52, 2**53 - 1, 2**53)
SECONDS = 0.1


class Wild:
    def __init__(self, random):
        self.random, self.pick = random, random.choice
        self.plan = Plan(clock=Clock("2027-01-04"))
        self.pool = self.plan.add(Resource("pool", self.amount() or 1))
        self.booth = self.plan.add(Resource("booth", setups={"a": {"b": self.amount()}}))
        self.plan.add(Task("first", duration=1))

    def run(self, steps):
        """Returns how many of the calls got through."""
        calls = [self.add] * 4 + [self.link, self.change] * 3 + [self.ask] * 3 + [self.net]
        done = 0
        for _ in range(steps):
            with suppress(*ANSWERS):
                self.pick(calls)()
                done += 1
        return done

    def amount(self):
        return self.pick(NUMBERS[: self.pick([6, 99])])

    def number(self):
        return self.pick([1, 1, -1]) * self.amount()

    def span(self, make=None):
        return tuple(sorted((make or self.amount)() for _ in "ab"))

    def activity(self):
        return self.pick(self.plan.activities)

    def setting(self):
        name, make = self.pick(
            [
                *((each, self.amount) for each in ("duration", "late_cost", "fixed_cost")),
                *((each, self.number) for each in ("release", "deadline", "due", "finish_after")),
                *((each, self.span) for each in ("duration", "scheduled")),
                *(
                    (each, lambda: [self.span(), self.span()])
                    for each in ("duration", "start_windows")
                ),
                ("uses", lambda: {self.pool: self.amount()}),
                ("uses", lambda: {self.booth: 1}),
                ("setup_family", lambda: self.pick("ab")),
                ("calendar", lambda: Calendar("office", "9-17")),
            ]
        )
        return {name: make()}

    def add(self):
        settings = {"duration": self.amount()} | self.setting() | self.setting()
        if self.pick([0, 0, 0, 1]):
            settings = {"connective": self.pick([*Connective])}
        parent = self.pick([None, *(each for each in self.plan if each.connective)])
        self.plan.add(Task(f"a{self.random.randrange(250)}", **settings), parent)

    def link(self):
        a, b, kind = self.activity(), self.activity(), self.pick([*KINDS.values()])
        self.pick(
            [
                lambda: a.link(b, kind, self.number()),
                lambda: a.link(b, kind, *self.span(self.number)),
                lambda: a.link(b, kind, *self.span(self.number), unit="business_day"),
                lambda: a.link(b, kind, ranges=[self.span(self.number) for _ in "ab"]),
                lambda: a.link(b, SameLength, *self.span(self.number)),
                lambda: a.relate(b, [self.pick(ALLEN) for _ in "abcd"]),
            ]
        )()

    def change(self):
        plan = self.plan
        self.pick(
            [
                lambda: self.activity().update(**self.setting()),
                lambda: self.pool.update(unavailable=[self.span()]),
                lambda: plan.remove(self.pick([*plan.relations, *plan.activities[1:], None])),
            ]
        )()

    def ask(self):
        plan, limits = self.plan, {"iterations": 2, "workers": 1, "time_limit": SECONDS}
        objective = Objective(makespan=1, tardiness=self.amount(), cost=self.amount())
        self.pick(
            [
                lambda: plan.schedule(**limits).apply(),
                lambda: plan.schedule(objective=objective, **limits),
                lambda: plan.solve(SECONDS, method=self.pick(["auto", "tsat", "tiu", "lpc"])),
                lambda: plan.when(self.activity(), time_limit=SECONDS),
                lambda: plan.tighten(SECONDS).view(),
                lambda: plan.net().count(SECONDS),
                lambda: (plan.total_slack(self.activity()), str(plan.why(self.activity(), "lft"))),
                lambda: plan.repair(NewDuration(self.activity(), self.amount()), **limits),
                lambda: plan.repair(Outage(self.pool, *self.span()), self.amount(), **limits),
            ]
        )()

    def net(self):
        net, chip = MetricNet([*"abc"]), TIU(intervals=4)
        for _ in range(4):
            net.limit(self.pick("abc"), self.pick("abc"), [self.span(self.number) for _ in "ab"])
        net.solve(SECONDS)
        for _ in range(6):
            with suppress(UsageError, LimitReached):
                chip.send(self.pick([*Command]), self.number(), self.number())
