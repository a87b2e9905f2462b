"""Each edit, made to a plan's contents and its network in step. The `Editor` runs them."""

from itertools import permutations
from typing import TYPE_CHECKING, Any

from conflicts import UsageError
from conflicts.wording import quoted
from ozone.activities.activity import Activity, Connective
from ozone.activities.owner import RelationOwnerMixin
from ozone.network.constraints import (
    HOOKS,
    SETTINGS,
    Constraint,
    Kind,
    constraint_of,
    constraints_on,
    hooks_of,
)
from ozone.network.network import Network
from ozone.plans import retiming
from ozone.plans.contents import find
from ozone.resources.resource import Resource
from relations import Relation

if TYPE_CHECKING:
    from ozone.plans.home import Home

KIND_OF_SETTING = {kind.word: kind for kind in SETTINGS}
SEEN_BY_RULES = {"facts", "name", "uses", "chosen", "duration"}


def add(home: "Home", element: Any, parent: Activity | None) -> Constraint | None:
    if not isinstance(element, Relation | Activity | Resource):
        raise UsageError(f"{quoted(element)} is no activity, relation or resource")
    if not hasattr(element, "_home"):
        raise UsageError(f"{type(element).__name__}.__init__ must call super().__init__")
    if element._home is not None:
        where = "this" if element._home is home else "another"
        raise UsageError(f"it is already in {where} plan", repr(element))
    if isinstance(element, Activity):
        _add_activity(home, element, parent)
        return None
    if parent is not None:
        raise UsageError("only an activity has a parent", repr(element))
    if isinstance(element, Relation):
        check_ends(home, element)
    _admit(home, element, None)
    return home.post(Kind.RELATION if isinstance(element, Relation) else Kind.RESOURCE, element)


def _admit(home: "Home", element: Any, parent: Activity | None) -> None:
    home.contents.admit(home.journal, home, element, parent)
    if getattr(element, "_calendar", None):
        home.is_granular = True
    if dated := element._dated:
        home.journal.assign(element, "_dated", None)
        for name, value in element._checked(dated).items():
            home.journal.assign(element, f"_{name}", value)


def check_ends(home: "Home", relation: Relation) -> None:
    for end in relation.ends:
        home.check_member(end, RelationOwnerMixin, "activity with RelationOwnerMixin")
    for node, other in permutations(relation.ends, 2) if home.contents.parent else ():
        if node in home.contents.children and node in other.ancestors():
            cause = f"a relation cannot join {quoted(other.name)} to its own ancestor"
            raise UsageError(f"{cause} {quoted(node.name)}", repr(relation))


def _add_activity(home: "Home", activity: Activity, parent: Activity | None) -> None:
    network = home.editor.network
    if parent is not None:
        home.check_member(parent, Activity, "activity")
        if parent.connective is None:
            raise UsageError("to have children it needs a connective, AND or OR", repr(parent))
    _admit(home, activity, parent)
    home.facts_changed()
    _resolve_uses(home, activity)
    network.add(activity, home.editor.watchers.join(activity))
    post_own(home, network, activity)
    network.post_all(_picks_among(home, parent))
    if home.is_granular and parent is not None:
        retiming.children_changed(home, parent)


def post_own(home: "Home", network: Network, activity: Activity) -> None:
    for constraint in constraints_on(activity):
        if home.check_resources or constraint.kind is not Kind.AVAILABILITY:
            network.post(constraint)


def _picks_among(home: "Home", node: Activity | None) -> list[Constraint]:
    """The constraints that rule out alternatives of `node`, and so must know them all."""
    chains = home.editor.network.chains
    if node is None or node.connective is not Connective.OR:
        return []
    keys = [(Kind.CHOSEN, node)]
    if chains[Kind.SCHEDULED]:
        keys += [(Kind.SCHEDULED, each) for each in node.walk() if each is not node]
    return [constraint_of(kind, each) for kind, each in keys if each in chains[kind]]


def _resolve_uses(home: "Home", activity: Any) -> None:
    if not getattr(activity, "_uses", None):
        return
    uses: dict[Resource, int] = {}
    for resource, amount in activity._uses.items():
        try:
            if isinstance(resource, str):
                resource = find(home.contents.resources, resource, "resource")
            elif resource._home is not home:
                add(home, resource, None)
            if resource in uses:
                raise UsageError(f"it uses {quoted(resource.name)} twice")
        except UsageError as error:
            cause = error.cause
            if isinstance(resource, Resource) and resource._home not in (None, home):
                cause = f"it uses {resource!r}, which is in another plan"
            raise type(error)(cause, repr(activity)) from None
        uses[resource] = amount
    home.journal.assign(activity, "_uses", uses)


def remove(home: "Home", element: Any) -> None:
    home.check_member(element)
    network = home.editor.network
    if isinstance(element, Activity):
        _remove_activity(home, element)
        return
    if isinstance(element, Resource):
        for user in home.contents.activities.values():
            if element in (uses := getattr(user, "_uses", None) or ()):
                others = {each: uses[each] for each in uses if each is not element}
                change(home, user, {"uses": others})
        network.retract(Kind.RESOURCE, element)
        home.journal.drop(network.supply.ledgers, element)
    else:
        network.retract(Kind.RELATION, element)
    home.contents.expel(home.journal, element)


def _remove_activity(home: "Home", activity: Activity) -> None:
    network, parent = home.editor.network, activity.parent
    nodes = list(activity.walk())
    home.facts_changed()
    if getattr(parent, "chosen", None) is activity:
        change(home, parent, {"chosen": None})
    picks = _picks_among(home, parent)
    for pick in picks:
        network.retract(*pick.key)
    for node in nodes:
        for relation in home.contents.relations_of.get(node, [])[::-1]:
            remove(home, relation)
        for kind in (*SETTINGS, *HOOKS):
            network.retract(kind, node)
        if getattr(node, "chosen", None):
            home.journal.assign(node, "_chosen", None)
    for node in reversed(nodes):
        network.remove(node)
        home.editor.watchers.leave(node)
        home.contents.expel(home.journal, node)
    if parent is not None and parent not in home.contents.children:
        network.dissolve(parent)
    network.post_all(pick for pick in picks if pick.subject._home is home)
    if home.is_granular and parent is not None:
        retiming.children_changed(home, parent)


def change(home: "Home", element: Any, values: dict[str, Any]) -> Constraint | None:
    """With no values, ask the element's hooks again. Returns the one constraint changed."""
    home.check_member(element)
    element._validate(values)
    network = home.editor.network
    has_children = element in home.contents.children
    if has_children and values.get("connective", element.connective) != element.connective:
        raise UsageError("its connective cannot change while it has children", repr(element))
    if home.enforcements and not SEEN_BY_RULES.isdisjoint(values):
        home.facts_changed()
    if "name" in values:
        home.contents.rename(home.journal, element, values["name"])
    for name, value in values.items():
        home.journal.assign(element, f"_{name}", value)
    home.is_granular = home.is_granular or bool(values.get("calendar"))
    if isinstance(element, Resource) and "calendar" in values:
        retiming.calendars_changed(home, network.supply.ledger(element).users)
    if isinstance(element, Relation | Resource):
        return home.post(Kind.RELATION if isinstance(element, Relation) else Kind.RESOURCE, element)
    if "uses" in values or "setup_family" in values:
        network.supply.withdraw(element)
        _resolve_uses(home, element)
        network.supply.enrol(element)
    if not values:
        network.supply.refilter(element)
    if home.is_granular:
        retiming.after_change(home, element, values)
    if "progress" in values:
        for kind in (*SETTINGS, *hooks_of(type(element))):
            home.post(kind, element)
        return None
    posted = [
        home.post(KIND_OF_SETTING[name], element) for name in values if name in KIND_OF_SETTING
    ]
    return posted[0] if len(posted) == len(values) == 1 else None


def switch_resources(home: "Home", on: bool) -> None:
    home.journal.assign(home, "check_resources", on)
    if home.is_granular:
        retiming.calendars_changed(home, home.editor.network.supply.demands)
    for resource in home.contents.resources.values():
        home.post(Kind.RESOURCE, resource)
    for activity in home.contents.activities.values():
        for constraint in constraints_on(activity):
            if constraint.kind is Kind.AVAILABILITY and on:
                home.editor.network.post(constraint)
            elif constraint.kind is Kind.AVAILABILITY:
                home.editor.network.retract(*constraint.key)


def set_time(home: "Home", name: str, value: Any) -> None:
    home.is_granular = True
    home.journal.assign(home, name, value)
    if name == "calendar":
        retiming.calendars_changed(home, home.contents.activities.values())
