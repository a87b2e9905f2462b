"""Small random plans with calendars and units, and what they mean on explicit ticks."""

from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import pairwise
from math import inf

from support import ticks
from support.model import KINDS

from ozone import Clock, Plan, Resource, Task
from ozone.calendars import Calendar, Closed

END = 240  # every activity has this deadline
HOLIDAY = date(2026, 3, 31)
CALENDARS = {
    "office": (
        Calendar("office", "9-12, 13-17", [Closed(HOLIDAY, name="Fair")]),
        lambda t: t.weekday() < 5 and t.date() != HOLIDAY and 9 <= t.hour < 17 and t.hour != 12,
    ),
    "nights": (Calendar("nights", {"mon-sun": "22-06"}), lambda t: not 6 <= t.hour < 22),
    "long": (
        Calendar("long", {"mon-sat": "04-15"}),
        lambda t: t.weekday() < 6 and 4 <= t.hour < 15,
    ),
}
UNITS = [
    None,
    None,
    "hour",
    "day",
    "day",
    "week",
    "month",
    "business_day",
    "business_day",
    "bhday",
    "business_hour",
    "business_week",
    *CALENDARS,
]


@dataclass
class Timed:
    zone: str
    origin: datetime
    activities: dict = field(default_factory=dict)
    relations: dict = field(default_factory=dict)

    @property
    def clock(self):
        return self.origin, self.zone, 1, END + 1

    def build(self):
        plan = Plan(clock=Clock(self.origin, "hour", self.zone))
        with plan.transaction():
            plan.add(Resource("crew"))
            for name, entry in self.activities.items():
                plan.add(Task(name, **{key: _defined(value) for key, value in entry.items()}))
            for name, (source, target, kind, low, high, unit) in self.relations.items():
                plan[source].link(
                    plan[target], KINDS[kind], low, high, unit=_defined(unit), name=name
                )
        return plan

    def covered(self, cover):
        if cover in CALENDARS:
            return [CALENDARS[cover][1](time) for time in ticks.local_times(*self.clock)]
        return [index is not None for index in ticks.indexes(cover, *self.clock)]

    def _counted(self, name, point, values):
        """A finish counts by its last tick, unless the duration may be 0."""
        is_last_tick = point == "f" and _range(self.activities[name]["duration"])[0] > 0
        return [None, *values[:-1]] if is_last_tick else values

    def constraints(self, only=None):
        """As `arc_consistent` takes them; one from a point to itself is a domain."""
        plain, found = list(range(END + 1)), []

        def confine(point, allowed):
            index = [0 if each else None for each in allowed]
            found.append((point, point, index, index, 0, 0))

        for name, entry in self.activities.items():
            s, f, (low, high) = (name, "s"), (name, "f"), _range(entry["duration"])
            found.append((s, f, plain, plain, 0, inf))
            stated = {
                key: value for key, value in entry.items() if only is None or (key, name) in only
            }
            confine(s, [time >= stated.get("release", 0) for time in plain])
            confine(f, [time <= stated.get("deadline", END) for time in plain])
            for point, key in ((s, "starts_in"), (f, "finishes_in")):
                if key in stated:
                    confine(point, self._counted(*point, self.covered(entry[key])))
            if "duration" not in stated:
                continue
            if "calendar" not in entry or high == 0:
                found.append((s, f, plain, plain, low, high))
                continue
            working = self.covered(entry["calendar"])
            done = ticks.worked_before(working)[:-1]
            found.append((s, f, done, done, low, high))
            if not entry.get("pauses", True):
                idle = [time - count for time, count in enumerate(done)]
                found.append((s, f, idle, idle, 0, 0))
                confine(s, working)
            elif low:
                confine(s, working)
                confine(f, [False, *working[:-1]])
        for name, (source, target, kind, low, high, unit) in self.relations.items():
            if only is None or ("relation", name) in only:
                ends = (source, kind[0]), (target, kind[1])
                limits = -inf if low is None else low, inf if high is None else high
                if unit in CALENDARS:
                    done = ticks.worked_before(self.covered(unit))[:-1]
                    found.append((*ends, done, done, *limits))
                    found.append(
                        (
                            *ends,
                            plain,
                            plain,
                            0 if limits[0] >= 0 else -inf,
                            0 if limits[1] < 0 else inf,
                        )
                    )
                else:
                    scales = (
                        self._counted(*end, ticks.indexes(unit, *self.clock)) if unit else plain
                        for end in ends
                    )
                    found.append((*ends, *scales, *limits))
        return found

    def domains(self, only=None, fixed=None):
        points = {(name, point): range(END + 1) for name in self.activities for point in "sf"}
        return ticks.arc_consistent(points | (fixed or {}), self.constraints(only))

    def accepts(self, times):
        fixed = {
            (name, point): [time]
            for name, span in times.items()
            for point, time in zip("sf", span, strict=True)
        }
        crew = sorted(
            span
            for name, span in times.items()
            if self.activities[name].get("uses") and span[0] < span[1]
        )
        return self.domains(fixed=fixed) is not None and all(
            a[1] <= b[0] for a, b in pairwise(crew)
        )


def _defined(value):
    return CALENDARS[value][0] if isinstance(value, str) and value in CALENDARS else value


def _range(duration):
    return duration if isinstance(duration, tuple) else (duration, duration)


def random_lags(random, unit):
    scale = (
        1
        if unit and unit.endswith(("week", "month"))
        else 2
        if unit and unit.endswith("day")
        else 20
    )
    low = random.choice([0, 1, None, random.randint(-scale, scale)])
    return low, random.choice([None, None, (low or 0) + random.randint(0, scale)])


def random_timed(random, crew=False):
    zone = random.choice(["UTC", "Europe/Berlin"])
    model = Timed(zone, datetime(2026, 3, random.choice([25, 27]), random.choice([0, 10])))
    for number in range(random.randint(2, 4)):
        least = random.choice([0, 1, 2, 3, 4, 11])
        entry = {"duration": random.choice([least, least, (least, least + 3)]), "deadline": END}
        options = {
            "release": random.randint(0, 90),
            "deadline": random.randint(60, END),
            "calendar": random.choice([*CALENDARS]),
            "pauses": least > 4,
        }
        entry |= {key: value for key, value in options.items() if random.random() < 0.4}
        entry |= {
            key: random.choice(["bhday", "business_day", "long"])
            for key in ("starts_in", "finishes_in")
            if random.random() < 0.12
        }
        model.activities[f"a{number}"] = entry | (
            {"uses": {"crew": 1}} if crew and random.random() < 0.8 else {}
        )
    for number in range(random.randint(1, 4)):
        unit = random.choice(UNITS)
        ends = random.sample([*model.activities], 2)
        ends = sorted(ends) if random.random() < 0.7 else ends
        model.relations[f"r{number}"] = (
            *ends,
            random.choice(["fs", *KINDS]),
            *random_lags(random, unit),
            unit,
        )
    return model
