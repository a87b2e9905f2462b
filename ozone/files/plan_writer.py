"""From a plan to the tree of a plan file, in which infinity stands for no limit."""

from math import inf
from pathlib import PurePath
from typing import Any

from conflicts import UsageError
from ozone.activities.activity import Activity
from ozone.activities.assertion import AssertionMixin, Rows
from ozone.files.definitions import spelt_definitions
from ozone.files.plan_reader import CHILDREN, DEFAULTS, FORMAT, NAMED, TIMES
from ozone.files.trees import MOST_LEVELS
from ozone.network.constraints import hooks_of
from ozone.plans.plan import Plan
from ozone.resources.resource import Resource
from relations import Relation
from relations.temporal import BY_KIND, Excuse, is_plain

KIND_OF = {(each.source_point, each.target_point): kind for kind, each in BY_KIND.items()}
KEY_OF = {connective: key for key, connective in CHILDREN.items()}


def tree_of(plan: Plan) -> dict[str, Any]:
    derived = plan._home.derived
    parts = {
        **(spelt_definitions(plan) if plan._home.is_granular or plan._home.definitions else {}),
        "calculi": _calculi(plan),
        "search": plan._home.search,
        "now": plan._home.now,
        "resources": [_resource(each) for each in plan.resources],
        "activities": [_activity(each, 1) for each in plan.top_level if each not in derived],
        "relations": [_relation(each) for each in plan.relations if each not in derived],
        "rules": [_program(each) for each in plan.enforcements],
    }
    kept = {key: entries for key, entries in parts.items() if entries or key == "activities"}
    return {"format": FORMAT, **kept}


def _calculi(plan: Plan) -> list[dict[str, Any]]:
    relations: list[Any] = [each for each in plan.relations if each.is_disjunctive]
    if not relations:
        return []
    from ozone.files.calculi import spelt_calculi

    return spelt_calculi([each.calculus for each in relations])


def _spelt(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_spelt(each) for each in value]
    return inf if value is None else value


def _names(element: Any, *keys: str) -> dict[str, str]:
    stated = ((key, getattr(element, f"_{key}", None)) for key in keys)
    return {key: getattr(value, "name", value) for key, value in stated if value}


def _resource(resource: Resource) -> dict[str, Any]:
    entry: dict[str, Any] = {"name": resource.name, "capacity": resource.capacity}
    if resource.unavailable:
        entry["unavailable"] = _spelt(resource.unavailable)
    if resource.consumable:
        entry["consumable"] = True
    if resource.breakdowns:
        entry["breakdowns"] = _spelt(resource.breakdowns)
    entry |= _names(resource, "calendar")
    if resource.setups:
        entry["setups"] = {family: dict(row) for family, row in resource.setups.items()}
    return entry


def _activity(activity: Activity, level: int) -> dict[str, Any]:
    if level > MOST_LEVELS:
        raise UsageError(f"it nests past a file's limit of {MOST_LEVELS} levels", repr(activity))
    if hooks_of(type(activity)):
        raise _holds_code(activity)
    entry: dict[str, Any] = {"name": activity.name}
    for key in TIMES:
        if (value := getattr(activity, key, None)) is not None:
            entry[key] = _spelt(value)
    for key, default in DEFAULTS.items():
        if (value := getattr(activity, key, default)) != default:
            entry[key] = value
    entry |= _names(activity, *NAMED)
    if progress := getattr(activity, "progress", None):
        segments, excused = _spelt(progress.segments), sorted(progress.excused)
        entry["progress"] = {"as_of": progress.as_of, "segments": segments, "excused": excused}
    if uses := getattr(activity, "uses", None):
        entry["uses"] = {resource.name: amount for resource, amount in uses.items()}
    if isinstance(activity, AssertionMixin) and (facts := activity.assertions()):
        entry["facts"] = {name: _arguments(rows) for name, rows in facts.items()}
    if chosen := getattr(activity, "chosen", None):
        entry["chosen"] = chosen.name
    if activity.connective and activity.children:
        children = [_activity(child, level + 1) for child in activity.children]
        entry[KEY_OF[activity.connective]] = children
    return entry


def _relation(relation: Relation) -> dict[str, Any]:
    entry: dict[str, Any] = {
        "name": relation.name,
        "kind": KIND_OF[relation.source_point, relation.target_point],
        "from": relation.source.name,
        "to": relation.target.name,
    }
    if (terms := _terms(relation)) is None:
        raise _holds_code(relation)
    entry |= terms
    if excuse := relation.excuse:
        entry["excuse"] = _excuse(excuse)
    return entry


def _excuse(excuse: Excuse) -> dict[str, int]:
    return {} if excuse.resumes is None else {"resumes": excuse.resumes}


def _arguments(rows: Rows) -> Any:
    if rows in ((), ((),)):
        return bool(rows)
    if len(rows) > 1:
        return _spelt(rows)
    return rows[0][0] if len(rows[0]) == 1 else _spelt(rows[0])


def _program(enforcement: Any) -> dict[str, Any]:
    entry = {"name": PurePath(enforcement.program.name).name, "text": enforcement.program.text}
    if enforcement.simple:
        entry["simple"] = True
    if excused := enforcement._excused():
        entry["excused"] = {claim: _excuse(each) for claim, each in excused.items()}
    return entry


def _terms(relation: Relation) -> dict[str, Any] | None:
    if relation.is_disjunctive:
        from ozone.files.qualitative import spelt

        return spelt(relation)
    terms: dict[str, Any] = {}
    if relation.ranges:
        return {"ranges": _spelt(relation.ranges)} | _names(relation, "unit")
    if relation.lower != 0:
        terms["min"] = -inf if relation.lower is None else relation.lower
    if relation.upper is not None:
        terms["max"] = relation.upper
    return terms | _names(relation, "unit") if is_plain(type(relation)) else None


def _holds_code(element: object) -> UsageError:
    cause = "its class limits times by code, which a plan file cannot hold; pickle the plan instead"
    return UsageError(cause, repr(element))
