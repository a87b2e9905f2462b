"""What `tighten` answers."""

from collections.abc import Sequence
from math import inf
from typing import Any

from ozone.answers.answer import Answer, finite, table
from ozone.files.definitions import Definitions
from ozone.plans.plan import Plan
from relations.ranges import span_of
from relations.temporal import BY_KIND

TICK = "tick"


def tightened_answer(
    plan: Plan, units: Sequence[str], kind: str, complete: bool, time_limit: float | None
) -> Answer:
    """By default in ticks, and in each granularity that its relations count in."""
    used = (
        getattr(each.unit, "name", each.unit) for each in plan.relations if each.counts_granules
    )
    known = Definitions(plan)
    chosen = {
        name: None if name == TICK else known.find(name, "unit") for name in units or (TICK, *used)
    }
    network = plan.tighten(time_limit, complete=complete)
    ranges: list[dict[str, Any]] = [
        {
            "kind": kind,
            "from": one.name,
            "to": other.name,
            "min": finite(low),
            "max": finite(high),
            "unit": name,
        }
        for name, unit in chosen.items()
        for (one, other), (low, high) in network.view(unit, BY_KIND[kind]).items()
        if (low, high) != (-inf, inf)
    ]
    solution = [
        {"name": each.name, "start": start, "finish": finish}
        for each, (start, finish) in (network.solution or {}).items()
    ]
    rows = [
        (each["from"], each["to"], span_of(each["min"], each["max"]), each["unit"])
        for each in ranges
    ]
    fields = {
        "ranges": ranges,
        "complete": network.complete,
        "solution": solution if network.complete else None,
    }
    return Answer("consistent", fields, lambda: table(("from", "to", kind, "unit"), rows, range(0)))
