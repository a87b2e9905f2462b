"""Random models and random edits of them. `features` is a set of the words in ALL."""

from support.model import KINDS, Model, add_activity, add_relation

from ozone import Resource

FLAT = frozenset()
TREES = frozenset({"trees"})
RESOURCES = frozenset({"trees", "resources"})
ALL = frozenset({"trees", "resources", "hooks"})
EVERYTHING = ALL | {"setups"}
FAMILIES = ("red", "blue")


def duration(random):
    least = random.randint(0, 5)
    return random.choice(
        [least, least, least, (least, least + random.randint(0, 3)), (least, None)]
    )


def setting(random, key):
    if key == "duration":
        return duration(random)
    if key == "scheduled":
        start = random.randint(0, 10)
        return start, start + random.randint(0, 5)
    return random.randint(0, 8) if key in ("release", "finish_after") else random.randint(4, 22)


def lags(random):
    low = random.choice([0, 0, 0, None, random.randint(-5, 5)])
    high = random.choice([None, None, (low or 0) + random.randint(0, 6)])
    return {"min": low, "max": high}


def uses(random, model):
    return {name: random.randint(1, 2) for name in model.resources if random.random() < 0.6}


def resource(random):
    spans = []
    for _ in range(random.choice([0, 0, 1, 2])):
        opens = random.randint(0, 12)
        spans.append((opens, opens + random.randint(0, 4) if random.random() < 0.9 else None))
    consumable = random.random() < 0.25
    capacity = random.randint(2, 6) if consumable else random.randint(1, 3)
    return {"capacity": capacity, "unavailable": spans, "consumable": consumable}


def activity(random, model, features):
    entry = {}
    nodes = [name for name, each in model.activities.items() if each.get("connective")]
    if nodes and random.random() < 0.8:
        entry["parent"] = random.choice(nodes)
    if "trees" in features and random.random() < (0.25 if nodes else 0.7):
        entry["connective"] = random.choice(["and", "or"])
    if random.random() < (0.1 if "connective" in entry else 0.9):
        entry["duration"] = duration(random)
    for key in ("release", "deadline"):
        if random.random() < 0.3:
            entry[key] = setting(random, key)
    if random.random() < (0.2 if "connective" in entry else 0.9):
        entry["uses"] = uses(random, model)
    if "hooks" in features and random.random() < 0.2:
        entry["hook"] = True
    return entry


def relation(random, model, features):
    pairs = [
        (a, b)
        for a in model.activities
        for b in model.activities
        if a not in model.line_of(b) and b not in model.line_of(a)
    ]
    pairs += [(a, a) for a in model.activities if random.random() < 0.1]
    if not pairs:
        return None
    source, target = random.choice(pairs)
    entry = {"kind": random.choice(["fs", "fs", *KINDS]), "from": source, "to": target}
    return entry | lags(random) | {"stepped": "hooks" in features and random.random() < 0.2}


def random_model(random, features, size=6):
    model = Model()
    for number in range(random.randint(1, 2) if "resources" in features else 0):
        model.resources[f"m{number}"] = resource(random)
    for number in range(random.randint(2, size)):
        model.activities[f"a{number}"] = activity(random, model, features)
    for number in range(random.randint(0, size)):
        if entry := relation(random, model, features):
            model.relations[f"r{number}"] = entry
    if "setups" in features:
        add_setups_and_prices(random, model)
    return model


def add_setups_and_prices(random, model):
    for entry in model.resources.values():
        if random.random() < 0.5 and not entry.get("consumable"):
            gaps = {a: {b: random.randint(0, 4) for b in FAMILIES} for a in FAMILIES}
            entry.update(capacity=1, setups=gaps)
    for entry in model.activities.values():
        entry.update(setup_family=random.choice([*FAMILIES, *FAMILIES, None]))
        entry.update(late_cost=random.randint(0, 3), fixed_cost=random.randint(0, 4))
        if random.random() < 0.6:
            entry["due"] = random.randint(0, 10)
        for name in entry.get("uses", ()):
            if "setups" in model.resources[name] and random.random() < 0.9:
                entry["uses"][name] = 1


def crowded_model(random, shape):
    """Few dates and much competition. `shape` is "shop", "project" or "lags"."""
    model = Model()
    for number in range(2):
        model.resources[f"m{number}"] = {"capacity": 1 if shape == "shop" else random.randint(2, 4)}

    def work():
        if shape == "shop":
            return {"duration": random.randint(1, 6), "uses": {random.choice(["m0", "m1"]): 1}}
        return {"duration": random.randint(1, 6), "uses": uses(random, model)}

    for number in range(random.randint(4, 6)):
        name = f"a{number}"
        if random.random() < 0.25:
            model.activities[name] = {"connective": "or"}
            model.activities |= {f"{name}/{way}": work() | {"parent": name} for way in (1, 2)}
        else:
            model.activities[name] = work()
        if random.random() < 0.2:
            model.activities[name]["release"] = random.randint(0, 6)
        if number and random.random() < 0.6:
            link = {"kind": "fs", "from": f"a{random.randrange(number)}", "to": name, "min": 0}
            link["max"] = random.randint(0, 3) if shape == "lags" else None
            model.relations[f"r{number}"] = link
    if random.random() < 0.3:
        add_setups_and_prices(random, model)
    return model


def any_model(random):
    shape = random.choice(["shop", "project", "lags", None, None, None])
    if shape:
        return crowded_model(random, shape)
    return random_model(random, random.choice([EVERYTHING, EVERYTHING - {"hooks"}, RESOURCES]))


class Edits:
    """Each method changes `model`, and returns a function that does the same to a plan."""

    def __init__(self, features, size=6):
        self.features = features
        self.size = size
        self.names = 0

    def pick(self, random, model):
        """An edit, and the `(kind, name)` of the constraint if it sets just one."""
        methods = [self.add, self.add, self.link, self.link, self.link, self.set, self.set]
        methods += [self.remove, self.unlink, self.change_lags, self.unset]
        if "trees" in self.features:
            methods += [self.choose]
        if "resources" in self.features:
            methods += [self.change_resource, self.change_uses, self.schedule]
        self.names += 1
        self.edited = None
        edit = random.choice(methods)(random, model) if model.activities else None
        return edit or self.add(random, model) or self.set(random, model), self.edited

    def add(self, random, model):
        if len(model.activities) < self.size:
            name, entry = f"a{self.names}", activity(random, model, self.features)
            model.activities[name] = dict(entry)
            return lambda plan: add_activity(plan, name, entry)

    def remove(self, random, model):
        name = random.choice(list(model.activities))
        model.remove_activity(name)
        return lambda plan: plan.remove(plan[name])

    def link(self, random, model):
        if len(model.relations) <= self.size and (entry := relation(random, model, self.features)):
            name = f"r{self.names}"
            model.relations[name] = dict(entry)
            self.edited = ("relation", name)
            return lambda plan: add_relation(plan, name, entry)

    def unlink(self, random, model):
        if model.relations:
            name = random.choice(list(model.relations))
            del model.relations[name]
            return lambda plan: plan.remove(plan.relation(name))

    def change_lags(self, random, model):
        if model.relations:
            name, new = random.choice(list(model.relations)), lags(random)
            model.relations[name].update(new)
            self.edited = ("relation", name)
            return lambda plan: plan.relation(name).update(lower=new["min"], upper=new["max"])

    def set(self, random, model, key=None):
        keys = ["duration", "release", "deadline"] * 3 + ["start_by", "finish_after", "scheduled"]
        name, key = random.choice(list(model.activities)), key or random.choice(keys)
        value = model.activities[name][key] = setting(random, key)
        self.edited = (key, name)
        return lambda plan: setattr(plan[name], key, value)

    def schedule(self, random, model):
        return self.set(random, model, "scheduled")

    def unset(self, random, model):
        keys = (
            "duration",
            "release",
            "deadline",
            "start_by",
            "finish_after",
            "scheduled",
            "chosen",
        )
        if stated := [(n, k) for n, entry in model.activities.items() for k in keys if k in entry]:
            name, key = random.choice(stated)
            del model.activities[name][key]
            return lambda plan: setattr(plan[name], key, None)

    def choose(self, random, model):
        alternatives = [
            (entry["parent"], name)
            for name, entry in model.activities.items()
            if model.activities.get(entry.get("parent"), {}).get("connective") == "or"
        ]
        if alternatives:
            node, child = random.choice(alternatives)
            model.activities[node]["chosen"] = child
            return lambda plan: plan[node].choose(plan[child])

    def change_resource(self, random, model):
        name, entry = random.choice(["m0", "m1"]), resource(random)
        is_new = name not in model.resources
        model.resources[name] = dict(entry)
        if is_new:
            return lambda plan: plan.add(Resource(name, **entry))
        return lambda plan: plan.resource(name).update(**entry)

    def change_uses(self, random, model):
        name, new = random.choice(list(model.activities)), uses(random, model)
        model.activities[name]["uses"] = dict(new)
        return lambda plan: setattr(plan[name], "uses", new)
