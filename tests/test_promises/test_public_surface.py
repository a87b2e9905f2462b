"""What a release made public must stay. `surface.txt` records it, a promise to a line.

To record what is new: `python tests/test_promises/test_public_surface.py`. It only ever adds.
"""

import inspect
import re
from enum import Enum
from importlib import import_module
from pathlib import Path

import attrs
import click
import pytest

import ozone
from ozone.cli.commands import commands
from ozone.web.app import application
from relations.element import Element

ROOT = Path(__file__).parents[2]
RECORD = Path(__file__).with_name("surface.txt")
REFERENCE = (ROOT / "docs" / "reference.md").read_text("utf-8")
MODULES = re.findall(r"^## `([\w.]+)`", REFERENCE, re.MULTILINE)
RESULTS = re.findall(r"`(\w+)`", re.search(r"Only Ozone makes.*?\.", REFERENCE, re.DOTALL)[0])
OURS = ("ozone", "relations", "conflicts", "domains")


def words_in_the_manual():
    pages = "\n".join(page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md"))
    code = re.findall(r"^```.*?^```|`[^`\n]+`", pages, re.MULTILINE | re.DOTALL)
    return set(re.findall(r"\b[A-Za-z]\w*", " ".join(code)))


def parameters(function):
    """A keyword is `name=default`; one that may go by position has its place in front."""
    listed = inspect.signature(function).parameters.values()
    for place, each in enumerate(each for each in listed if each.name not in ("self", "cls")):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield "*" if each.kind is each.VAR_POSITIONAL else "**"
            continue
        is_plain = isinstance(each.default, int | float | str | tuple | Enum | None)
        is_plain &= each.default is not attrs.NOTHING
        default = "" if each.default is each.empty else f"={each.default if is_plain else '...'}"
        yield f"{'' if each.kind is each.KEYWORD_ONLY else f'{place}:'}{each.name}{default}"


def of_a_function(name, function):
    yield name
    yield from (f"{name}({each})" for each in parameters(function))


def _has_constructor(cls, own):
    made = (each for each in own if each.__module__.startswith(OURS))
    return not issubclass(cls, Enum) and any({"__init__", "__new__"} & {*vars(x)} for x in made)


def of_a_class(name, cls, documented, public):
    """What it inherits from a public class is recorded there."""
    bases = [each for each in cls.__mro__[1:] if each in public]
    own = [each for each in cls.__mro__ if not any(issubclass(base, each) for base in bases)]
    yield name
    yield from (f"{name} is a {each.__name__}" for each in bases)
    if issubclass(cls, Element):
        inherited = {field.name for base in bases for field in base.__attrs_attrs__}
        for place, field in enumerate(x for x in attrs.fields(cls) if x.init and not x.kw_only):
            if field.name not in inherited:
                yield f"{name}({place}:{field.alias})"
        keywords = (each for each in attrs.fields(cls) if each.name not in inherited)
        yield from (f"{name}({each.alias}=)" for each in keywords if each.kw_only)
    elif cls.__name__ not in RESULTS and _has_constructor(cls, own):
        yield from of_a_function(name, cls)
    for base in (each for each in own if each.__module__.startswith(OURS)):
        for member in {*vars(base), *getattr(base, "__annotations__", ())} & documented:
            value = getattr(cls, member, None)
            if inspect.isfunction(value) or inspect.ismethod(value):
                yield from of_a_function(f"{name}.{member}", value)
            else:
                yield f"{name}.{member}"


def of_python():
    documented = words_in_the_manual()
    values = {
        f"{module}.{name}": getattr(import_module(module), name)
        for module in MODULES
        for name in import_module(module).__all__
    }
    classes = {each for each in values.values() if inspect.isclass(each)}
    for name, value in values.items():
        if inspect.isclass(value):
            yield from of_a_class(name, value, documented, classes)
        else:
            yield from of_a_function(name, value) if inspect.isfunction(value) else [name]


def of_the_command_line():
    for name, command in {"": commands, **commands.commands}.items():
        yield f"ozone {name}"
        for place, each in enumerate(p for p in command.params if isinstance(p, click.Argument)):
            yield f"ozone {name} ({place}:{each.name}{'' if each.required else '='})"
        for each in (p for p in command.params if isinstance(p, click.Option)):
            for flag in (*each.opts, *each.secondary_opts):
                yield f"ozone {name} ({flag}{'' if each.required else '='})"
                yield from (f"ozone {name} {flag} {x}" for x in getattr(each.type, "choices", ()))


def of_the_service():
    for path, methods in application(None).openapi_schema["paths"].items():
        for method, route in methods.items():
            yield (name := f"{method.upper()} {path}")
            for each in route.get("parameters", ()):
                yield f"{name} ({each['name']}{'' if each['required'] else '='})"


def surface():
    return {*of_python(), *of_the_command_line(), *of_the_service()}


def recorded():
    return set(RECORD.read_text("utf-8").splitlines())


def test_nothing_has_gone():
    now = surface()
    made_optional = {re.sub(r"=.*\)$", ")", each) for each in now}
    assert sorted(recorded() - now - made_optional) == []


def test_what_is_new_is_recorded():
    assert sorted(surface() - recorded()) == []


@pytest.mark.parametrize("module", MODULES)
def test_the_reference_lists_each_name(module):
    section = REFERENCE.split(f"## `{module}`\n")[1].split("\n## ")[0]
    assert set(import_module(module).__all__) <= set(re.findall(r"`(\w+)", section))


def test_the_top_level_stays_small():
    assert len(ozone.__all__) <= 44


if __name__ == "__main__":
    old = recorded()
    for line in surface() - old:
        if (required := re.fullmatch(r"(.*?) ?\([^=*]*\)", line)) and required[1] in old:
            raise SystemExit(f"{line} is required, which breaks the calls that lack it")
    RECORD.write_text("".join(f"{each}\n" for each in sorted(old | surface())), "utf-8")
