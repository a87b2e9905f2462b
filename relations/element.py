"""The root of everything that a plan holds: activities, relations and resources.

It makes subclasses behave alike whether they are plain, decorated with `attrs.define`, or have an
`__init__` of their own. Each takes the keywords of all its bases, and is equal only to itself.
"""

from collections.abc import Callable
from contextlib import suppress
from threading import RLock
from typing import Any, ClassVar, Generic, Protocol, Self, TypeVar, overload

import attrs

from conflicts import UsageError
from conflicts.wording import quoted, suggestion
from relations.dated import Role, in_ticks, is_dated

T = TypeVar("T")

DECORATING = RLock()  # a class that two threads decorated at once would lose its fields

# What `attrs.define` writes that would undo the promises above, or lose state in a pickle.
UNWANTED = ("__eq__", "__ne__", "__hash__", "__repr__", "__getstate__", "__setstate__")


class Keeper(Protocol):
    """What an element needs from the plan that holds it."""

    clock: Any

    def change(self, element: Any, values: dict[str, Any]) -> None: ...

    def name_of(self, relation: Any) -> str: ...


class Setting(Generic[T]):
    """A checked attribute. Assigning to it edits the plan, if the element is in one.

    The value lives in an attrs field of the same name with an underscore in front. With a `role`
    it may be given as dates or lengths, which become ticks once the element is in a plan.
    """

    def __init__(self, check: Callable[[Any, str], T], role: Role | None = None) -> None:
        self.check, self.role = check, role

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name
        self.field = f"_{name}"

    @overload
    def __get__(self, element: None, owner: type) -> Self: ...
    @overload
    def __get__(self, element: "Element", owner: type) -> T: ...
    def __get__(self, element: "Element | None", owner: type) -> Any:
        return self if element is None else getattr(element, self.field)

    def __set__(self, element: "Element", value: Any) -> None:
        element.update(**{self.name: value})


class Element:
    __slots__ = ("_home", "_serial")

    _home: Keeper | None
    _serial: int  # its place in the plan's order
    _settings: ClassVar[dict[str, Setting[Any]]] = {}
    _defaults: ClassVar[dict[str, Any]] = {}
    _own_defaults: ClassVar[dict[str, Any]] = {}
    _dated: Any = None  # settings that wait for a clock
    _own_names: ClassVar[frozenset[str]]
    __attrs_attrs__: ClassVar[Any]
    __attrs_init__: ClassVar[Callable[..., None]]

    def __init__(self, *args: Any, **keywords: Any) -> None:
        cls = type(self)
        if "__attrs_init__" not in cls.__dict__:
            _give_fields(cls)
        if cls._defaults:
            keywords = cls._defaults | keywords
        self._home = None
        try:
            for name, value in keywords.items():
                if setting := cls._settings.get(name):
                    if setting.role and is_dated(value):
                        value = self._undated(setting, value, args, keywords)
                    keywords[name] = setting.check(value, name)
            self._together(keywords)
            self.__attrs_init__(*args, **keywords)
            self._validate({})
        except UsageError as error:
            named = args or [keywords[key] for key in ("name",) if key in keywords]
            place = f"{cls.__name__}({', '.join(map(quoted, named))})"
            raise UsageError(error.cause, error.place or place) from None
        except TypeError:
            _refuse_unknown(cls, keywords, [field.alias for field in cls.__attrs_attrs__])
            raise

    def _undated(self, setting: Setting[Any], value: Any, *_: Any) -> Any:
        """Outside a plan there is no clock, so the setting is None until the element joins one."""
        if self._home and setting.role:
            return in_ticks(value, setting.role, self._home.clock, setting.name)
        self._dated = (self._dated or {}) | {setting.name: value}
        return None

    def _checked(self, values: dict[str, Any]) -> dict[str, Any]:
        checked = {}
        try:
            for name, value in values.items():
                setting = self._settings[name]
                if setting.role and is_dated(value):
                    value = self._undated(setting, value, (), values)
                elif self._dated and name in self._dated:
                    self._dated = {key: each for key, each in self._dated.items() if key != name}
                checked[name] = setting.check(value, name)
            self._together(checked)
            self._validate(checked)
        except UsageError as error:
            raise UsageError(error.cause, repr(self)) from None
        return checked

    def update(self, **values: Any) -> None:
        """Change several settings as one edit: `lag.update(lower=4, upper=6)`."""
        settings = self._settings
        _refuse_unknown(type(self), values, settings)
        values = self._checked(values)
        if self._home:
            self._home.change(self, values)
        else:
            for name, value in values.items():
                setattr(self, settings[name].field, value)

    def _together(self, values: dict[str, Any]) -> None:
        """Add the settings that follow from those that are given."""

    def _validate(self, changes: dict[str, Any]) -> None:
        """Check the settings against each other, as they would be with `changes`."""

    def __copy__(self) -> Self:
        """A twin that is in no plan."""
        twin = object.__new__(type(self))
        state: Any = self.__getstate__()
        for name, value in ((state[0] or {}) | state[1]).items():
            object.__setattr__(twin, name, value)
        twin._home = None
        return twin

    def __getstate__(self) -> object:
        # Pickle's oldest protocols refuse slots unless a class says this itself.
        return object.__getstate__(self)

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        # attrs builds a slotted class a second time, from the first one's namespace.
        if "_own_names" not in cls.__dict__:
            if "__eq__" in cls.__dict__:
                raise TypeError(f"{cls.__name__} defines __eq__, but a plan needs identity")
            cls._own_names = frozenset(cls.__dict__)
            cls._own_defaults = _take_defaults(cls)
        cls._settings, cls._defaults = {}, {}
        for base in reversed(cls.__mro__):
            cls._settings |= {k: v for k, v in vars(base).items() if isinstance(v, Setting)}
            cls._defaults |= vars(base).get("_own_defaults", {})

    @classmethod
    def __attrs_init_subclass__(cls) -> None:
        if "__delattr__" in cls.__dict__.keys() - cls._own_names:
            raise TypeError(f"{cls.__name__} is frozen, but a plan changes what it holds")
        if "__attrs_init__" not in cls.__dict__:
            cls.__attrs_init__ = cls.__dict__["__init__"]
            delattr(cls, "__init__")
        for name in UNWANTED:
            if name in cls.__dict__ and name not in cls._own_names:
                delattr(cls, name)


def _give_fields(cls: type[Element]) -> None:
    """Treat an undecorated class, and such bases of it, as if they were decorated."""
    with DECORATING:
        for base in reversed(cls.__mro__):
            if Element in base.__mro__[1:] and "__attrs_init__" not in vars(base):
                attrs.define(
                    base, slots=False, init=False, eq=False, repr=False, auto_attribs=False
                )


def _take_defaults(cls: type[Element]) -> dict[str, Any]:
    """Turn `duration = 5` in a class body into a default, so that it does not hide the setting."""
    defaults = {}
    for name in {name for base in cls.__mro__[1:] for name in getattr(base, "_settings", ())}:
        value = cls.__dict__.get(name, attrs.NOTHING)
        if isinstance(value, Setting):
            continue
        if hasattr(value, "__get__"):
            raise TypeError(
                f"{cls.__name__}.{name} cannot be computed, for the plan would not see it change; "
                "assign to it in __attrs_post_init__ instead"
            )
        with suppress(NameError):  # from Python 3.14 on, reading annotations evaluates them
            cls.__annotations__.pop(name, None)
        if value is not attrs.NOTHING:
            defaults[name] = value
            delattr(cls, name)
    return defaults


def _refuse_unknown(cls: type, given: dict[str, Any], known: Any) -> None:
    for name in given:
        if name not in known:
            message = f"{cls.__name__} has no setting {name!r}{suggestion(name, known)}"
            raise TypeError(message) from None
