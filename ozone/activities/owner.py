"""Activities that relations can join."""

from typing import Any, TypeVar, overload

import attrs

from conflicts import UsageError
from conflicts.wording import quoted
from ozone.activities.activity import Activity, ActivityMixin, Connective
from relations import Before, Relation

R = TypeVar("R", bound=Relation)


@attrs.define(slots=False)
class RelationOwnerMixin(ActivityMixin):
    @overload
    def link(self, target: Activity, **keywords: Any) -> Before: ...
    @overload
    def link(self, target: Activity, kind: type[R], *lags: Any, **keywords: Any) -> R: ...
    def link(
        self, target: Activity, kind: type[Relation] = Before, *lags: Any, **keywords: Any
    ) -> Relation:
        """Add a relation of class `kind` from this activity to `target`, and return it.

        `lower` (0 unless given) and `upper` (no limit) may follow by position or by keyword.
        `name`, and any fields of your own relation class, follow by keyword.
        """
        if not (isinstance(kind, type) and issubclass(kind, Relation)):
            raise UsageError(f"{quoted(kind)} is not a relation class such as Before", repr(self))
        if len(lags) > 2:
            raise TypeError("link takes at most two lags: lower and upper")
        limits = dict(zip(("lower", "upper"), lags, strict=False)) if lags else {}
        relation = kind(self, target, **limits, **keywords)
        self._at_home().add(relation)
        return relation

    @property
    def relations(self) -> tuple[Relation, ...]:
        """Those that start or end here, oldest first."""
        return tuple(self._home.contents.relations_of.get(self, ())) if self._home else ()

    @property
    def forward_child_roots(self) -> tuple[Activity, ...]:
        """The children to which no relation leads from a sibling."""
        return self._children_except("target")

    @property
    def backward_child_roots(self) -> tuple[Activity, ...]:
        """The children from which no relation leads to a sibling."""
        return self._children_except("source")

    def _children_except(self, end: str) -> tuple[Activity, ...]:
        if self.connective is Connective.OR:
            return self.children
        inner = {
            getattr(relation, end)
            for child in self.children
            for relation in getattr(child, "relations", ())
            if relation.source is not relation.target
            and not relation.is_disjunctive
            and relation.source.parent is relation.target.parent
        }
        return tuple(child for child in self.children if child not in inner)
