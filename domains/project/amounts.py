"""Durations, links and resources as they are typed into cells, read and written."""

import re
from collections.abc import Iterator, Mapping
from functools import cache

from domains.project.model import DAY, HOUR, LONGEST, MINUTE, Length, Link, quoted
from ozone import UsageError

NUMBER = r"[0-9]{1,12}(?:[.,][0-9]{1,20})?|[.,][0-9]{1,20}"
SPELLINGS = {
    "minute": "m min mins minute minutes",
    "hour": "h hr hrs hour hours",
    "day": "d dy dys day days",
    "week": "w wk wks week weeks",
    "month": "mo mos mon mons month months",
    "%": "%",
}
UNITS = {word: unit for unit, words in SPELLINGS.items() for word in words.split()}
ELAPSED = {"minute": MINUTE, "hour": HOUR, "day": DAY, "week": 7 * DAY, "month": 30 * DAY}
TERM = re.compile(
    rf" ?(?P<first>e)?(?P<number>{NUMBER}) ?(?P<second>e(?:lapsed )?)?(?P<unit>[a-z%]*)\.?"
)
TAIL = re.compile(
    r"[- ]?(?P<kind>fs|ss|ff|sf)? ?"
    r"(?:(?P<sign>[-+]) ?(?P<lag>[e0-9.,].*)|[=>]p(?P<days>-?[0-9]{1,6})d)?",
    re.I,
)
# A comma parts two links, unless it is the decimal mark of a lag that has a unit.
DECIMAL_LAG = re.compile(rf"([-+] ?e?[0-9]+),(?=[0-9]+ ?e?(?:{'|'.join(UNITS)})(?![a-z0-9]))", re.I)
DOUBTFUL_LAG = re.compile(r"(?:[fs]{2} ?-|\+) ?[0-9]+,[0-9]+ ?(?:$|[,;])", re.I)
USE = re.compile(r" ?(?P<name>[^,;\[\]]+?) ?(?:\[(?P<amount>[^\]]*)\] ?)?(?:[,;]|$)")


def number_in(text: str) -> float:
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", text):
        raise UsageError(
            f"{quoted(text)} may have a decimal comma or thousands; write it without the comma"
        )
    if not re.fullmatch(NUMBER, text):
        raise UsageError(f"{quoted(text)} is no number")
    return float(text.replace(",", "."))


def units_in(text: str) -> float:
    """So many, or such a percentage of one."""
    return number_in(text.removesuffix("%").strip()) / (100 if text.endswith("%") else 1)


class Amounts:
    """`day` and `week` are their working seconds."""

    def __init__(self, day: int, week: int) -> None:
        self.sizes = ELAPSED | {"day": day, "week": week, "month": 20 * day}
        self.length = cache(self._length)

    def _length(self, text: str, usual: str = "day", is_lag: bool = False) -> Length:
        words, at, terms = text.lower().removesuffix("?").strip(), 0, []
        while (match := TERM.match(words, at)) and (unit := UNITS.get(match["unit"] or usual)):
            is_elapsed, at = bool(match["first"] or match["second"]), match.end()
            size = 1 if unit == "%" else (ELAPSED if is_elapsed else self.sizes)[unit]
            terms.append(
                (number_in(match["number"]) * size, is_elapsed, unit == "%", bool(match["unit"]))
            )
        is_sum = len(terms) > 1 and all(
            each[3] and not each[2] and not each[1] > terms[0][1] for each in terms
        )
        if at < len(words) or not (len(terms) == 1 or is_sum) or (terms[0][2] and not is_lag):
            raise UsageError(f"{quoted(text)} is no length such as 3, 3d, 4h, 2 wks or 3 edays")
        amount, (_, is_elapsed, is_percent, _) = sum(each[0] for each in terms), terms[0]
        if amount > (10**6 if is_percent else LONGEST):
            raise UsageError(f"{quoted(text)} is past the limit of 200 years")
        return Length(
            amount if is_percent else round(amount / MINUTE) * MINUTE, is_elapsed, is_percent
        )

    def links(self, text: str, ids: Mapping[str, str]) -> Iterator[Link | UsageError]:
        """`ids` maps all that may stand for a task to its ID."""
        if "," in text and DOUBTFUL_LAG.search(text):
            yield UsageError(
                f"{quoted(text)} has a decimal comma, or another link; give the lag a unit"
            )
            return
        for part in [text] if text in ids else re.split("[,;]", DECIMAL_LAG.sub(r"\1.", text)):
            try:
                if part := part.strip():
                    yield Link(ids[part]) if part in ids else self._link(part, ids)
            except UsageError as error:
                yield error

    def _link(self, text: str, ids: Mapping[str, str]) -> Link:
        cause = f"{quoted(text)} is no link such as 2, 2FS+3d or 3SS-50% to a task of the file"
        for end in range(min(len(text), 200) - 1, 0, -1):
            if text[:end] in ids and (match := TAIL.fullmatch(text[end:].replace("\u2212", "-"))):
                sign, lag = match["sign"], match["lag"]
                if match["days"]:
                    sign, lag = "-" * (match["days"][0] == "-"), match["days"].lstrip("-")
                if not (match["kind"] or sign == "+" or (lag and not lag[-1].isdigit())):
                    continue  # 2-3 may as well be a range of tasks
                length = self.length(lag, "day", True) if lag else Length()
                length = length._replace(amount=-length.amount) if sign == "-" else length
                return Link(
                    ids[text[:end]],
                    (match["kind"] or "FS").upper(),
                    length if length.amount else Length(),
                )
        raise UsageError(
            f"there is no task {quoted(text)}"
            if text.isalnum() and not text[-2:].isalpha()
            else cause
        )

    def spelt(self, length: Length) -> str:
        if length.is_percent:
            return f"{length.amount:g}{'e' * length.is_elapsed}%"
        minutes, sizes = round(length.amount / MINUTE), ELAPSED if length.is_elapsed else self.sizes
        unit = next(
            each
            for each in ("day", "hour", "minute")
            if minutes * MINUTE * 4 % sizes[each] == 0 or each == "minute"
        )
        return f"{minutes * MINUTE / sizes[unit]:.12g}{'e' * length.is_elapsed}{unit[0]}"

    def spelt_link(self, link: Link, name: str) -> str:
        if not link.lag.amount:
            return name if link.kind == "FS" else name + link.kind
        return f"{name}{link.kind}{'+' * (link.lag.amount > 0)}{self.spelt(link.lag)}"


def uses_in(text: str) -> Iterator[tuple[str, str]]:
    """Each name, and what stands in brackets after it."""
    at = 0
    while at < len(text := text.rstrip(",; ")):
        if not (match := USE.match(text, at)):
            raise UsageError(f"{quoted(text)} is no list such as 'Ann, Crane[2], Bob[50%]'")
        yield match["name"].strip(), (match["amount"] or "1").strip()
        at = match.end()
