"""Activities that stand in qualitative relations."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, ClassVar

import attrs

from ozone.activities.activity import Activity
from ozone.activities.propagated import MonotonicTBPMixin

if TYPE_CHECKING:
    from ozone.qualitative import TIU, Calculus
    from relations.qualitative import Qualitative


@attrs.define(slots=False)
class QualitativeMixin(MonotonicTBPMixin):
    """Relations such as "during or after", which tighten the bounds and are struck out by them."""

    def relate(self, target: Activity, any: str | Iterable[str], **keywords: Any) -> "Qualitative":
        """Say that this stands in one of these relations to `target`: `a.relate(b, "d bi")`.

        The keywords are `name`, `calculus`, `when`, `priority` and `weights`.
        """
        from relations.qualitative import Qualitative

        return self.link(target, Qualitative, any=any, **keywords)

    def enclose(self, *members: Activity) -> "list[Qualitative]":
        """Make this the reference interval of some others, which then lie during it."""
        with self._at_home().plan.transaction():
            return [self.relate(each, "di") for each in members]

    def relation_to(self, other: Activity, calculus: "Calculus | str" = "allen") -> tuple[str, ...]:
        """The relations that propagation leaves possible, if both take place."""
        from relations.calculi import calculus_of

        known = calculus_of(calculus)
        return known.names(self._at_home().label_between(self, other, known))


@attrs.define(slots=False)
class TIUMixin(QualitativeMixin):
    """The nets that such an activity is in are closed and searched on a simulated chip.

    Set `tiu` in your class to a `TIU` of your own, to choose its parameters and read its counters.
    """

    tiu: ClassVar["TIU | None"] = None

    @classmethod
    def inference_unit(cls) -> "TIU":
        """The class's `tiu`; if it has none, it gets one of the default build."""
        if cls.tiu is None:
            from ozone.qualitative import TIU

            cls.tiu = TIU()
        return cls.tiu
