"""The plan, as users see it."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from copy import deepcopy
from typing import TYPE_CHECKING, Any, Self, TypeVar

from conflicts import Conflict, UsageError
from conflicts.wording import counted, quoted
from ozone.activities.activity import Activity, Connective
from ozone.activities.task import Task
from ozone.plans.contents import find, serial_of
from ozone.plans.home import Home
from ozone.plans.searches import Searches
from ozone.resources.resource import Resource
from relations import Relation
from relations.dated import checked_calendar
from relations.values import flag

if TYPE_CHECKING:
    from ozone.datalog import Enforcement, Program
    from ozone.plans.relaxation import Relaxation
    from relations.calendars import Calendar
    from relations.clock import Clock

A = TypeVar("A", bound=Activity)
E = TypeVar("E", bound=Activity | Relation | Resource)
H = TypeVar("H", bound=Callable[[Any], object])


class Plan(Searches):
    """Activities, relations and resources, with bounds that are true after every edit.

    An edit that propagation shows to be impossible raises a `Conflict`, and changes nothing.
    """

    def __init__(
        self,
        *,
        clock: "Clock | None" = None,
        calendar: "Calendar | None" = None,
        check_resources: bool = True,
    ) -> None:
        self._home = Home(self, flag(check_resources, "check_resources"))
        if clock is not None:
            self.clock = clock
        if calendar is not None:
            self.calendar = calendar

    @property
    def clock(self) -> Any:
        """What its ticks mean, or None. With one, dates and lengths may stand for ticks."""
        return self._home.clock

    @clock.setter
    def clock(self, clock: "Clock") -> None:
        from relations.clock import Clock

        if not isinstance(clock, Clock):
            raise UsageError(f"the clock must be a Clock, not {quoted(clock)}")
        if clock != self.clock:
            if self._home.is_granular and (len(self) or self.resources):
                raise UsageError(
                    "the clock cannot change once the plan has times that depend on it"
                )
            self._home.set_time("clock", clock)

    @property
    def calendar(self) -> Any:
        """That of every leaf which has no other, or None."""
        return self._home.calendar

    @calendar.setter
    def calendar(self, calendar: "Calendar | None") -> None:
        self._home.set_time("calendar", checked_calendar(calendar, "calendar"))

    def add(self, element: E, parent: Activity | None = None) -> E:
        """Add an activity (under `parent`, if given), a relation or a resource, and return it."""
        self._home.add(element, parent)
        return element

    def add_optional(self, activity: A, penalty: int, parent: Activity | None = None) -> A:
        """Add an activity that a schedule may leave out, at a `fixed_cost` of `penalty`.

        It becomes one alternative of an OR node, `NAME?`. The other is a milestone, `no NAME`.
        """
        if not isinstance(activity, Activity):
            raise UsageError(f"{quoted(activity)} is no activity")
        with self.transaction():
            node = self.add(Task(f"{activity.name}?", connective=Connective.OR), parent)
            self.add(activity, node)
            self.add(Task(f"no {activity.name}", duration=0, fixed_cost=penalty), node)
        return activity

    def remove(self, element: Activity | Relation | Resource) -> None:
        """An activity takes its children and relations along; a resource, the demands on it."""
        self._home.remove(element)

    def transaction(self) -> AbstractContextManager[None]:
        """Many edits and one propagation, at the end or when a bound is read. All or nothing."""
        return self._home.editor.transaction()

    def what_if(self) -> AbstractContextManager[None]:
        """Edits work as usual, and are all undone at the end."""
        return self._home.editor.what_if()

    def enforce(self, program: "Program | str", *, simple: bool = False) -> "Enforcement":
        """Attach rules. What they derive about activities are relations that follow every edit.

        Their premises are judged without scheduled times; with `simple`, without search too.
        """
        from ozone.datalog import Enforcement, Program

        program = program if isinstance(program, Program) else Program(program)
        enforcement = Enforcement(self._home, program, flag(simple, "simple"))
        self._home.editor.run(self._home.enforce, enforcement)
        return enforcement

    @property
    def enforcements(self) -> list["Enforcement"]:
        return list(self._home.enforcements)

    def on_conflict(self, handler: H, kind: type[Conflict] = Conflict) -> H:
        """Call `handler(conflict)` before such a conflict is raised. Usable as a decorator.

        It sees the plan without the refused edit. If it applies a fix or edits the plan, the
        refused edit is tried again along with that. The newest handler is asked first.
        Handlers stay with this plan: a copy or a pickle has none.
        """
        if not callable(handler) or not (isinstance(kind, type) and issubclass(kind, Conflict)):
            raise UsageError("on_conflict takes a function, and then a class of conflict")
        self._home.editor.handlers.append((kind, handler))
        return handler

    def remove_handler(self, handler: Callable[[Any], object]) -> None:
        handlers = self._home.editor.handlers
        kept = [entry for entry in handlers if entry[1] != handler]
        if len(kept) == len(handlers):
            raise UsageError(f"{quoted(handler)} is not a handler of this plan")
        handlers[:] = kept

    @property
    def check_resources(self) -> bool:
        """While false, resources and `find_available_time` are left out altogether."""
        return self._home.check_resources

    @check_resources.setter
    def check_resources(self, on: bool) -> None:
        self._home.switch_resources(flag(on, "check_resources"))

    @property
    def relaxations(self) -> list["Relaxation"]:
        """Each move of a reversible deadline, oldest first. Clear it when you have read it."""
        return self._home.relaxations

    @property
    def notes(self) -> list[str]:
        """What the readers of its files want you to know, such as a column that they left out."""
        return self._home.notes

    @property
    def document(self) -> Any:
        """The `ozone.reports.Document` that it was read from, or None. Edits do not reach it."""
        return self._home.document

    @property
    def now(self) -> int:
        """As of the last repair."""
        return self._home.now

    @property
    def activities(self) -> list[Activity]:
        """Every node, each followed by what is under it."""
        return list(self._home.contents.walk())

    @property
    def top_level(self) -> list[Activity]:
        return list(self._home.contents.top_level)

    @property
    def relations(self) -> list[Relation]:
        return list(self._home.contents.relations)

    @property
    def resources(self) -> list[Resource]:
        return sorted(self._home.contents.resources.values(), key=serial_of)

    def __getitem__(self, name: str) -> Any:
        """The activity of that name."""
        return find(self._home.contents.activities, name, "activity")

    def relation(self, name: str) -> Relation:
        contents = self._home.contents
        if name not in contents.named_relations:
            for relation in contents.relations:
                if relation._name is None:
                    self._home.name_of(relation)
        return find(contents.named_relations, name, "relation")

    def resource(self, name: str) -> Resource:
        return find(self._home.contents.resources, name, "resource")

    def __contains__(self, item: object) -> bool:
        """Whether it holds that activity, relation or resource, or an activity of that name."""
        if isinstance(item, str):
            return item in self._home.contents.activities
        return getattr(item, "_home", None) is self._home

    def __iter__(self) -> Iterator[Activity]:
        return iter(self.activities)

    def __len__(self) -> int:
        return len(self._home.contents.activities)

    def __bool__(self) -> bool:
        return True

    def copy(self) -> Self:
        """A plan that shares nothing with this one. An activity can be in one plan only."""
        return deepcopy(self)

    __copy__ = copy

    def __repr__(self) -> str:
        activities = counted(len(self), "activity", "activities")
        relations = counted(len(self._home.contents.relations), "relation")
        return f"<{type(self).__name__} of {activities} and {relations}>"
