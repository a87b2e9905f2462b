"""The Gantt chart as SVG."""

import re
from collections.abc import Iterable, Iterator
from datetime import timedelta
from html import escape
from itertools import count, pairwise
from typing import Any

from ozone.reports.chart import EPOCH, chart_of
from ozone.reports.report import Report

ROW, HEAD, NAMES, WIDTH, MARGIN, LOAD, LINE = 22, 28, 240, 1000, 20, 28, 16
STYLE = """
.ozone-gantt{font:12px system-ui,sans-serif;fill:#1d2733}
.ozone-gantt .plain{fill:#4c86c6}.ozone-gantt .critical{fill:#d64545}
.ozone-gantt .summary{fill:#37424f}.ozone-gantt .blamed{fill:#f08c00}
.ozone-gantt .slack{fill:#9fb3c8}.ozone-gantt .before{fill:#c9ced4}
.ozone-gantt .closed{fill:#f0f2f5}.ozone-gantt .grid{fill:#e1e5ea}
.ozone-gantt .due{fill:#2f9e5b}.ozone-gantt polyline{fill:none!important;stroke:#8794a2}
.ozone-gantt polyline.critical{stroke:#d64545}
.ozone-gantt polyline.blamed{stroke:#f08c00;stroke-width:2}
.ozone-gantt polyline.broken{stroke:#a23bc4;stroke-dasharray:4 3}
"""
HOUR, DAY = 3600, 86400
MONDAY = 4 * DAY
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def picture_of(report: Report) -> str:
    picture = Picture(chart_of(report))
    return framed(picture.elements(), picture.bottom + LINE * (len(picture.caption) + 1))


def framed(elements: Iterable[str], height: int) -> str:
    size = f'width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" class="ozone-gantt" role="img" {size}>'
    ground = f'<style>{STYLE}</style><rect width="100%" height="100%" fill="#fff"/>'
    return "\n".join([head, ground, *elements, "</svg>"])


def text_at(x: float, y: float, words: str, more: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y + 4:.1f}"{more}>{escape(NOT_XML.sub("?", words))}</text>'


def cut(words: str, most: int) -> str:
    return words if len(words) <= most else f"{words[: most - 1]}…"


class Picture:
    def __init__(self, chart: dict[str, Any]) -> None:
        self.chart, self.caption = chart, chart["caption"].splitlines()
        self.first, self.last = chart["range"]
        self.scale = (WIDTH - NAMES - 2 * MARGIN) / (self.last - self.first)
        self.bottom = HEAD + ROW * len(chart["rows"]) + LOAD * len(chart["loads"])

    def x(self, time: float) -> float:
        return float(max(NAMES, min(WIDTH, NAMES + MARGIN + (time - self.first) * self.scale)))

    def box(self, ink: str, start: float, end: float, top: float, height: float) -> str:
        x, width = self.x(start), max(1, self.x(end) - self.x(start))
        size = f'width="{width:.1f}" height="{height:.1f}"'
        return f'<rect class="{ink}" x="{x:.1f}" y="{top:.1f}" {size}/>'

    def elements(self) -> Iterator[str]:
        chart = self.chart
        for start, end in chart["breaks"]:
            if (end - start) * self.scale >= (24 if chart["dated"] and end - start < DAY else 3):
                yield self.box("closed", start, end, HEAD, self.bottom - HEAD)
        for time, label in self.marks():
            yield self.box("grid", time, time, HEAD - 6, self.bottom - HEAD + 6)
            yield text_at(self.x(time), 12, label, ' text-anchor="middle"')
        yield from map(self.link, chart["links"])
        for at, row in enumerate(chart["rows"]):
            yield from self.row(row, HEAD + (at + 0.5) * ROW)
        for at, load in enumerate(chart["loads"], 1):
            yield from self.load(load, HEAD + ROW * len(chart["rows"]) + at * LOAD)
        for at, line in enumerate(self.caption, 1):
            yield text_at(8, self.bottom + at * LINE, cut(line, 160), ' xml:space="preserve"')

    def marks(self) -> Iterator[tuple[int, str]]:
        least, offset = 90 / self.scale, 0
        if not self.chart["dated"]:
            sizes: Any = (each * 10**power for power in count() for each in (1, 2, 5))
        else:
            weeks = (7 * DAY * 2**power for power in count())
            sizes = (
                each for some in ((60, 900, HOUR, 6 * HOUR, DAY, 2 * DAY), weeks) for each in some
            )
            offset = MONDAY
        size = next(each for each in sizes if each >= least)
        for time in range(self.first + (offset - self.first) % size, self.last + 1, size):
            if self.chart["dated"]:
                moment = EPOCH + timedelta(seconds=time)
                yield time, f"{moment:%m-%d %H:%M}" if size < DAY else str(moment.date())
            else:
                yield time, str(time)

    def link(self, link: list[Any]) -> str:
        source, tail, target, head, state = link
        rows = self.chart["rows"]
        x1, x2 = self.x(rows[source]["span"][tail]), self.x(rows[target]["span"][head])
        y1, y2 = (HEAD + (each + 0.5) * ROW for each in (source, target))
        down = 1 if y2 > y1 else -1
        x, y = x2 + (-3 if head else 3), y2 - 7 * down
        bend = [(x, y1)] if tail and x2 >= x1 else [(x1, y - 6 * down), (x, y - 6 * down)]
        points = [(x1, y1), *bend, (x, y), (x - 3, y - 4 * down), (x + 3, y - 4 * down), (x, y)]
        path = " ".join(f"{a:.1f},{b:.1f}" for a, b in points)
        return f'<polyline class="{state}" points="{path}"/>'

    def row(self, row: dict[str, Any], y: float) -> Iterator[str]:
        level, is_summary = min(row["level"], 10), row.get("summary")
        words = cut(f"{row['name']} {row.get('title', '')}".strip(), 34 - 2 * level)
        yield text_at(8 + 12 * level, y, words, ' font-weight="600"' if is_summary else "")
        if "span" not in row:
            return
        start, finish = row["span"]
        ink = next((each for each in ("blamed", "summary", "critical") if each in row), "plain")
        if "before" in row:
            yield self.box("before", row["before"][0], row["before"][1], y + 3, 7)
        if ink == "plain" and row.get("latest", finish) > finish:
            yield self.box("slack", finish, row["latest"], y + 3, 2)
        if start == finish:
            yield f'<path class="{ink}" d="M{self.x(start):.1f} {y - 6}l6 6-6 6-6-6z"/>'
        else:
            for opens, closes in row.get("segments", [row["span"]]):
                yield self.box(ink, opens, closes, y - 6, 5 if is_summary else 12)
        if "due" in row and self.first <= row["due"] <= self.last:
            ink = "critical" if finish > row["due"] else "due"
            yield f'<path class="{ink}" d="M{self.x(row["due"]):.1f} {y - 3}l-5-8h10z"/>'

    def load(self, load: dict[str, Any], floor: float) -> Iterator[str]:
        capacity = load["capacity"]
        unit = (LOAD - 6) / (max(capacity, *(amount for _, amount in load["steps"])) or 1)
        yield text_at(8, floor - 10, f"{cut(load['name'], 28)} ({capacity:g})")
        for (start, amount), (end, _) in pairwise(load["steps"]):
            if amount > 0:
                ink = "critical" if amount > capacity else "slack"
                yield self.box(ink, start, end, floor - amount * unit, amount * unit)
        yield self.box("summary", self.first, self.last, floor - capacity * unit, 0.5)
