"""Naming the gaps in calendars and granularities that an explanation crosses."""

from typing import Any

from conflicts.wording import titled
from ozone.explain.sentences import verbs_at
from ozone.kernel.reading import leaving
from ozone.network.constraints import Constraint
from ozone.network.network import Network


def domain_statements(network: Network, bound: int) -> list[str]:
    if not network.has_rules:
        return []
    rules, name = network.rules, titled(network.activity_at(bound))
    numbers = (network.kernel.rule[half >> 1] for half in rules.domains(bound))
    covers = dict.fromkeys(rules.numbered[number].ruler.name for number in numbers)
    return [f"{name} {verbs_at(bound)[1]} only within {cover}" for cover in covers]


def closures_passed(network: Network, bound: int, one: int, other: int) -> list[str]:
    """Those between two times, of the calendars that bear on a bound."""
    rule = network.kernel.rule
    numbers = {
        rule[half >> 1] for side in (bound, bound ^ 1) for half in leaving(network.kernel, side)
    }
    return _named(
        {network.rules.numbered[each].ruler for each in numbers if each}, *sorted((one, other))
    )


def closures_near(network: Network, culprits: list[Constraint]) -> list[str]:
    """A line for those within the culprits' dates, if there are any."""
    dates = [
        time
        for each in culprits
        if each.is_date
        for time in (each.low, each.high)
        if time is not None
    ]
    if not (network.has_rules and dates):
        return []
    names = _named(network.rules.rulers(), min(dates), max(dates))
    return [f"{name} is not worked" for name in names[:6]]


def _named(rulers: set[Any], start: int, end: int) -> list[str]:
    ordered = sorted(rulers, key=lambda ruler: ruler.name)
    return [*dict.fromkeys(name for ruler in ordered for name in ruler.closures(start, end))]
