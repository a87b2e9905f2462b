"""The elements of Microsoft Project's XML, and the values in them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from math import nan
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser
from xml.parsers import expat

from domains.project.model import HOUR, LONGEST, MINUTE, YEARS, quoted
from ozone.files import Source

NAMESPACE = "http://schemas.microsoft.com/project"
CHUNK = 2**18
DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]{1,40})""")
DURATION = re.compile(
    r"(-?)P(?:0Y)?(?:0M)?(?:([0-9.]+)D)?(?:T(?:([0-9.]+)H)?(?:([0-9.]+)M)?(?:([0-9.]+)S)?)?"
)
FLAGS: dict[Any, bool] = {
    "0": False,
    "false": False,
    False: False,
    "1": True,
    "true": True,
    True: True,
}
TENTH = 6  # seconds in the unit of lags and slack


class Part(dict[str, str]):
    """The texts of an element's children, by their names.

    A bad value is a fault of the source, and reads as if it were missing.
    """

    __slots__ = ("element", "source")

    def __init__(self, element: Element, source: Source) -> None:
        self.source, self.element = source, element
        if element.tag[0] == "{":  # its namespace has a prefix
            for each in element.iter():
                each.tag = each.tag.rpartition("}")[2]
        for each in element:
            if (text := each.text) and (text := text.strip()):
                self[each.tag] = text

    def parts(self, name: str, inner: str = "") -> list["Part"]:
        found = self.element.findall(name)
        if inner:
            found = [each for element in found for each in element.findall(inner)]
        return [Part(each, self.source) for each in found] if found else []

    def _refuse(self, name: str, wanted: str) -> None:
        self.source.fault(f"{name} must be {wanted}, not {quoted(self[name])}")

    def flag(self, name: str, default: bool = False) -> bool:
        if (value := FLAGS.get(self.get(name, default))) is None:
            self._refuse(name, "0 or 1")
        return bool(value)

    def number(
        self, name: str, default: Any = 0, least: float = -LONGEST, most: float = LONGEST
    ) -> Any:
        if name not in self:
            return default
        if least <= (number := _number(self[name])) <= most:
            return number
        self._refuse(name, "a number" if most == LONGEST else f"from {least:g} to {most:g}")
        return default

    def whole(self, name: str, default: Any = 0, least: int = -LONGEST, most: int = LONGEST) -> Any:
        if type(number := self.number(name, default, least, most)) is float:
            self._refuse(name, "a whole number")
            return default
        return number

    def time(self, name: str) -> datetime | None:
        if name not in self or self[name] == "NA":
            return None
        if (time := time_in(self[name])) is None:
            self._refuse(name, f"like 2027-01-04T08:00:00, from {YEARS[0]} to {YEARS[-1]}")
        return time

    def seconds(self, name: str) -> int | None:
        if name not in self:
            return None
        if (seconds := _seconds(self[name])) is None:
            self._refuse(name, "like PT8H0M0S, and from 0 to 200 years")
        return seconds


@lru_cache(maxsize=2**14)
def _number(text: str) -> float:
    with suppress(ValueError):
        return int(number) if (number := float(text)).is_integer() else number
    return nan


@lru_cache(maxsize=2**16)
def time_in(text: str) -> datetime | None:
    with suppress(ValueError):
        time = datetime.fromisoformat(text).replace(tzinfo=None, microsecond=0)
        return time if time.year in YEARS else None
    return None


@lru_cache(maxsize=2**10)
def _seconds(text: str) -> int | None:
    with suppress(ValueError):
        if match := DURATION.fullmatch(text):
            sizes = zip(match.groups("0")[1:], (24 * HOUR, HOUR, MINUTE, 1), strict=True)
            seconds = sum(float(count) * size for count, size in sizes)
            return round(seconds) if seconds <= LONGEST and not (match[1] and seconds) else None
    return None


def parts_in(source: Source) -> Iterator[tuple[str, Part]]:
    """Each task, resource and assignment as it is parsed, and at last the rest as "Project"."""
    declared = DECLARED.match(source.data)
    encoding = declared[1].decode() if declared else "utf-8"
    text = source.decoded("utf-8" if encoding.lower().startswith("utf") else encoding).lstrip()
    try:
        _check_prolog(text, source)
        text = text.replace(f'xmlns="{NAMESPACE}"', "", 1)  # plain names are parsed much sooner
        # An element around the root lets us reach the tree while it grows.
        outer = (builder := TreeBuilder()).start("outer", {})
        parser = XMLParser(target=builder)
        for at in range(0, len(text), CHUNK):
            parser.feed(text[at : at + CHUNK])
            yield from (each for root in outer for each in _finished(root, source, False))
        parser.close()
        yield from _finished(outer[0], source, True)
        yield "Project", Part(outer[0], source)
    except (ParseError, expat.ExpatError) as error:
        line, column = getattr(error, "position", None) or (error.lineno, error.offset)
        source.place = f"line {line}, column {(column or 0) + 1}"
        raise source.error(
            f"it is not well-formed XML ({expat.ErrorString(error.code)}); is it cut off?"
        ) from None


def _finished(root: Element, source: Source, is_all: bool) -> Iterator[tuple[str, Part]]:
    """They are taken out of the tree, which would otherwise be many times the size of the file."""
    for group in root:
        name = group.tag.rpartition("}")[2]
        if name in ("Tasks", "Resources", "Assignments"):
            count = len(group) if is_all or group is not root[-1] else max(0, len(group) - 1)
            yield from ((name[:-1], Part(each, source)) for each in group[:count])
            del group[:count]


def _check_prolog(text: str, source: Source) -> None:
    """Entities can be declared only there, so without a document type none is ever expanded."""

    def refuse(*_: object) -> None:
        raise source.error("it has a DOCTYPE, which Project never writes and Ozone does not read")

    def check_root(name: str, _: object) -> None:
        if name.rpartition(":")[2] != "Project":
            raise source.error(f"it is no Microsoft Project file: it begins with {quoted(name)}")
        raise StopIteration

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler, parser.StartElementHandler = refuse, check_root
    with suppress(StopIteration):
        for at in range(0, len(text), CHUNK):
            parser.Parse(text[at : at + CHUNK], at + CHUNK >= len(text))
