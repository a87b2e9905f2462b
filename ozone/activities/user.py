"""Activities that need resources."""

from collections.abc import Mapping
from math import isinf
from types import MappingProxyType
from typing import Any

import attrs

from conflicts import Culprit, ResourceUnavailability, UsageError
from conflicts.wording import listed, quoted
from ozone.activities.activity import ActivityMixin
from ozone.activities.bounds import Direction
from ozone.resources.resource import Resource
from relations.element import Setting
from relations.values import Time, natural, optional_text


def _checked_demands(value: Any, what: str) -> dict[Any, int]:
    if value is None:
        return {}
    if not isinstance(value, Mapping):
        raise UsageError(f"{what} must map resources to amounts, not be {quoted(value)}")
    demands = {}
    for resource, amount in value.items():
        if not isinstance(resource, Resource | str):
            raise UsageError(f"{what} names {quoted(resource)}, which is no resource")
        name = resource if isinstance(resource, str) else resource.name
        demands[resource] = natural(amount, f"the use of {quoted(name)}")
    return demands


class _Demands(Setting[Mapping[Resource, int]]):
    def __get__(self, user: Any, owner: type) -> Any:
        # Read-only, because the plan would not see a change made in place.
        return self if user is None else MappingProxyType(user._uses or {})


@attrs.define(slots=False)
class ResourceUserMixin(ActivityMixin):
    """`uses` maps resources, or their names, to the amounts held from start to finish.

    A resource that is in no plan joins the activity's. `setup_family` names its kind of work in
    the `setups` of its resources. Hook to override: `find_available_time`.
    """

    _uses: Mapping[Any, int] | None = attrs.field(default=None, kw_only=True)
    _setup_family: str | None = attrs.field(default=None, kw_only=True)

    uses = _Demands(_checked_demands)
    setup_family = Setting(optional_text)

    def use(self, resource: Resource | str, amount: int = 1) -> None:
        """Add or change one demand. An amount of 0 removes it."""
        name = getattr(resource, "name", resource)
        others = {each: n for each, n in self.uses.items() if getattr(each, "name", each) != name}
        self.uses = others if amount == 0 else {**others, resource: amount}

    def find_available_time(
        self, time: Time, duration: int, direction: Direction = Direction.FORWARD
    ) -> Time:
        """The start nearest to `time`, in that direction, of a span in which the work can be done.

        This one counts capacities, outages, setups and the other scheduled activities. It
        raises `ResourceUnavailability` if there is no such span, and so may an override. The
        plan calls it while propagating, unless `check_resources` is off. Going backward, `time`
        may be `math.inf`. An override must accept every part of a span that it accepts.
        """
        start = self._at_home().supply().nearest_start(self, time, duration, direction)
        if isinf(start) and start != time:
            names = [resource.name for resource in self.uses]
            side = "after" if direction is Direction.FORWARD else "before"
            raise ResourceUnavailability(
                f"{self.name} finds no room for {duration} on {listed(names)} at or {side} {time}.",
                [Culprit("resource", each.name, each) for each in self.uses],
                minimal=len(names) == 1,
            )
        return start
