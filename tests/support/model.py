"""A plan as plain dicts, which the oracle reads and from which a real plan can be built."""

from copy import deepcopy
from dataclasses import dataclass, field
from math import inf

from ozone import (
    Before,
    Connective,
    Direction,
    Plan,
    Resource,
    SameEnd,
    SameStart,
    StartToEnd,
    Task,
)

KINDS = {"fs": Before, "ss": SameStart, "ff": SameEnd, "sf": StartToEnd}
CONNECTIVES = {None: None, "and": Connective.AND, "or": Connective.OR}
SETTINGS = ("duration", "release", "deadline", "start_by", "finish_after", "scheduled")
PRICES = ("due", "late_cost", "fixed_cost")
GAP = (3, 6)  # a `Gapped` task cannot start in this closed range
JUMP = (4, 3, 30)  # past 4, a `Stepped` relation waits 3 more, but not beyond 30


class Gapped(Task):
    def compute_start(self, time, direction):
        if GAP[0] <= time <= GAP[1]:
            return GAP[1] + 1 if direction is Direction.FORWARD else GAP[0] - 1
        return time


class Stepped(Before):
    def compute_earliest(self, time):
        return min(time + JUMP[1], JUMP[2]) if time > JUMP[0] else -inf


@dataclass
class Model:
    activities: dict = field(default_factory=dict)
    relations: dict = field(default_factory=dict)
    resources: dict = field(default_factory=dict)

    def copy(self):
        return deepcopy(self)

    def children(self, name):
        return [each for each, entry in self.activities.items() if entry.get("parent") == name]

    def line_of(self, name):
        """An activity and its ancestors."""
        return [name, *self.line_of(self.activities[name].get("parent"))] if name else []

    def remove_activity(self, name):
        gone = [each for each in self.activities if name in self.line_of(each)]
        self.activities = {k: v for k, v in self.activities.items() if k not in gone}
        self.relations = {
            k: v for k, v in self.relations.items() if not {v["from"], v["to"]} & set(gone)
        }
        for entry in self.activities.values():
            if entry.get("chosen") in gone:
                del entry["chosen"]

    def only(self, culprits):
        """The hierarchy, with no constraints but these `(kind, name)` pairs."""
        kept = Model(
            {},
            {k: dict(v) for k, v in self.relations.items() if ("relation", k) in culprits},
            {k: dict(v) for k, v in self.resources.items() if ("resource", k) in culprits},
        )
        for name, entry in self.activities.items():
            kept.activities[name] = {
                key: value
                for key, value in entry.items()
                if key in ("parent", "connective", "setup_family") or (key, name) in culprits
            }
            uses = entry.get("uses", {})
            kept.activities[name]["uses"] = {k: n for k, n in uses.items() if k in kept.resources}
        return kept

    def eased(self, kind, name, amount):
        """With one constraint wider by that much on each side."""
        model = self.copy()
        if kind == "relation":
            entry = model.relations[name]
            entry["min"], entry["max"] = _widened(entry["min"], entry["max"], amount)
        elif kind == "resource":
            model.resources[name]["capacity"] += amount
        elif kind == "duration":
            low, high = _widened(*as_range(model.activities[name][kind]), amount)
            model.activities[name][kind] = (max(0, low), high)
        elif kind == "scheduled":
            model.activities[name]["leeway"] = amount
        elif kind in SETTINGS:
            model.activities[name][kind] += amount if kind in ("deadline", "start_by") else -amount
        return model

    def with_fix(self, fix):
        model = self.copy()
        if fix.kind == "relation" and fix.value is None:
            del model.relations[fix.name]
        elif fix.kind == "relation":
            model.relations[fix.name].update(min=fix.value[0], max=fix.value[1])
        elif fix.kind == "resource" and fix.value is None:
            del model.resources[fix.name]
            for entry in model.activities.values():
                entry.get("uses", {}).pop(fix.name, None)
        elif fix.kind == "resource":
            model.resources[fix.name]["capacity"] = fix.value
        else:
            value = tuple(fix.value) if isinstance(fix.value, list) else fix.value
            model.activities[fix.name][fix.kind] = value
        return model

    def build(self, plan=None):
        plan = plan or Plan()
        with plan.transaction():
            for name, entry in self.resources.items():
                plan.add(Resource(name, **entry))
            for name, entry in self.activities.items():
                add_activity(plan, name, entry)
            for name, entry in self.activities.items():
                if entry.get("chosen"):
                    plan[name].choose(plan[entry["chosen"]])
            for name, entry in self.relations.items():
                add_relation(plan, name, entry)
        return plan


def add_activity(plan, name, entry):
    settings = {
        key: entry[key] for key in (*SETTINGS, "uses", *PRICES, "setup_family") if key in entry
    }
    cls = Gapped if entry.get("hook") else Task
    activity = cls(name, connective=CONNECTIVES[entry.get("connective")], **settings)
    return plan.add(activity, plan[entry["parent"]] if entry.get("parent") else None)


def add_relation(plan, name, entry):
    cls = Stepped if entry.get("stepped") else KINDS[entry["kind"]]
    return plan[entry["from"]].link(plan[entry["to"]], cls, entry["min"], entry["max"], name=name)


def as_range(duration):
    if duration is None:
        return 0, None
    return duration if isinstance(duration, tuple) else (duration, duration)


def _widened(low, high, amount):
    return None if low is None else low - amount, None if high is None else high + amount
