"""Random events, and the best repair by enumeration. The judging uses nothing from Ozone."""

from itertools import combinations
from math import inf

from support import oracle, randoms
from support.model import add_activity, add_relation, as_range

from ozone.repair import Actual, Cancel, Edit, NewDeadline, NewDuration, NewRelease, Outage


def leaves(model, times):
    return [name for name in times if name in model.activities and not model.children(name)]


def random_event(random, model, times, now, facts):
    """It changes the model to match. Without `facts`, no event contradicts the past."""
    name = random.choice(list(model.activities))
    entry, (start, finish) = model.activities[name], times.get(name, (now, now))
    kind = random.choice(["duration", "duration", "release", "deadline", "outage", "cancel", "add"])
    is_past = start < now and not facts
    if facts and name in leaves(model, model.activities) and random.random() < 0.4:
        begin = random.randint(0, now)
        return Actual(name, begin, random.choice([None, random.randint(begin, now)]))
    if kind == "duration" and not model.children(name) and (facts or finish > now):
        entry["duration"] = max(now - start, finish - start + random.randint(-1, 4), 0)
        return NewDuration(name, entry["duration"])
    if kind == "release" and not is_past:
        entry["release"] = start + random.randint(1, 5)
        return NewRelease(name, entry["release"])
    if kind == "deadline" and not is_past:
        entry["deadline"] = finish + random.randint(-3, 2)
        return NewDeadline(name, entry["deadline"])
    if kind == "cancel" and len(model.children(entry.get("parent"))) > 1 and not is_past:
        model.remove_activity(name)
        return Cancel(name)
    if kind == "add":
        return _addition(random, model, name)
    resource, opens = random.choice(list(model.resources)), now + random.randint(0, 6)
    outage = opens, opens + random.randint(1, 5)
    model.resources[resource]["unavailable"] = [
        *model.resources[resource].get("unavailable", ()),
        outage,
    ]
    return Outage(resource, *outage)


def _addition(random, model, after):
    name = f"new{len(model.activities)}{random.randrange(1000)}"
    uses = {
        each: min(n, model.resources[each]["capacity"])
        for each, n in randoms.uses(random, model).items()
    }
    entry = {"duration": random.randint(1, 4), "uses": uses}
    link = {"kind": "fs", "from": after, "to": name, "min": 0, "max": None}
    model.activities[name], model.relations[name] = dict(entry), link

    def add(plan):
        add_activity(plan, name, entry)
        add_relation(plan, name, link)

    return Edit(add, f"{name} is added")


def _narrow(entry, key, time, pick):
    entry[key] = time if entry.get(key) is None else pick(time, entry[key])


def _fix_start(model, name, start):
    _narrow(model.activities[name], "release", start, max)
    _narrow(model.activities[name], "start_by", start, min)


def as_of(model, times, now, pinned=()):
    """The model in which the past is kept, and nothing else starts in it."""
    model = model.copy()
    for name in leaves(model, model.activities):
        entry, (start, finish) = model.activities[name], times.get(name, (inf, inf))
        if start >= now and name not in pinned:
            _narrow(entry, "release", now, max)
            continue
        _fix_start(model, name, start)
        if finish < now or name in pinned:
            entry["scheduled"] = start, finish
        _narrow(entry, "finish_after", min(now, finish), max)
        entry["must"] = True
    return model


def moved(model, old, new):
    names = {name for name in leaves(model, new) if name in old and old[name][0] != new[name][0]}
    return names | _switched(model, old, new)


def _switched(model, old, new):
    ways = (name for name in new if name not in old and model.activities[name].get("parent") in old)
    return {model.activities[name]["parent"] for name in ways}


def fewest_moves(model, old, cap=inf):
    """Over the solutions of a model from `as_of`; None if there is none."""
    best = None
    for taken, most in oracle.solutions(model):
        if any(entry.get("must") and name not in taken for name, entry in model.activities.items()):
            continue
        most = oracle.tightened(most, [(oracle.ZERO, oracle.finish(name), cap) for name in taken])
        kept = [name for name in leaves(model, taken) if name in old]
        switches = len(_switched(model, old, taken))
        for count in range(len(kept) + 1) if most else ():
            if best is not None and switches + count >= best:
                break
            for staying in combinations(kept, len(kept) - count):
                fixed = [
                    oracle.within(oracle.ZERO, oracle.start(n), old[n][0], old[n][0])
                    for n in staying
                ]
                if oracle.tightened(most, [triple for each in fixed for triple in each]):
                    best = switches + count
                    break
    return best


def right_shift(model, old, now):
    """For leaves of fixed length with precedences, tick by tick."""
    names = leaves(model, model.activities)
    placed = {}

    def has_room(name, start, finish):
        for resource, amount in model.activities[name]["uses"].items():
            entry = model.resources[resource]
            for tick in range(start, finish):
                users = (each for each, (a, b) in placed.items() if a <= tick < b)
                load = sum(model.activities[each]["uses"].get(resource, 0) for each in users)
                is_closed = any(a <= tick < b for a, b in entry.get("unavailable", ()))
                if is_closed or load + amount > entry["capacity"]:
                    return False
        return True

    for name in sorted(names, key=lambda name: old.get(name, (inf,))[0]):
        entry = model.activities[name]
        length, start = as_range(entry["duration"])[0], old.get(name, (now,))[0]
        if start >= now:
            before = (
                placed[each["from"]][1] for each in model.relations.values() if each["to"] == name
            )
            start = max([start, entry.get("release", 0), *before])
            while not has_room(name, start, start + length):
                start += 1
        placed[name] = start, start + length
    return placed
