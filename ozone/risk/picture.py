"""A risk as SVG."""

from collections import Counter
from collections.abc import Iterator

from ozone.explain.sentences import spelt_time
from ozone.reports.picture import MARGIN, NAMES, ROW, WIDTH, cut, framed, text_at
from ozone.risk.result import Risk

BARS, TOP, HEIGHT = 60, 90, 200
MOST_SHOWN = 15
PERCENTS = (50, 80, 95)


def picture_of(risk: Risk) -> str:
    leaves = [each for each, share in risk.critical.items() if share and each not in risk.summaries]
    shown = sorted(leaves, key=lambda each: -risk.critical[each])[:MOST_SHOWN]
    top = TOP + HEIGHT + 56
    parts = [
        *_finishes(risk),
        text_at(MARGIN, top, "How often work is critical", ' font-weight="600"'),
    ]
    for at, name in enumerate(shown, 1):
        y, width = top + at * ROW, risk.critical[name] * (WIDTH - NAMES - 80)
        parts.append(text_at(MARGIN, y, cut(f"{name} {risk.titles.get(name, '')}", 32)))
        parts.append(_bar("critical", NAMES, y - 7, width, 14))
        parts.append(text_at(NAMES + width + 6, y, f"{risk.critical[name]:.0%}"))
    return framed(parts, top + ROW * (len(shown) + 1))


def _bar(ink: str, x: float, y: float, width: float, height: float) -> str:
    return (
        f'<rect class="{ink}" x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}"/>'
    )


def _finishes(risk: Risk) -> Iterator[str]:
    def when(tick: int) -> str:
        time = risk.clock and risk.clock.time(tick)
        return spelt_time(time, risk.clock) if time else str(tick)

    first, last = min(risk.finishes), max(risk.finishes)
    size, counts = (last - first) // BARS + 1, Counter[int]()
    for time, count in risk.finishes.items():
        counts[(time - first) // size] += count
    width = (WIDTH - 2 * MARGIN) / (max(counts) + 1)
    yield text_at(
        MARGIN, 16, f"The finish, in {risk.runs - risk.failed:,} runs", ' font-weight="600"'
    )
    for bar, count in counts.items():
        height = HEIGHT * count / max(counts.values())
        yield _bar("plain", MARGIN + bar * width, TOP + HEIGHT - height, width - 1, height)
    for at, percent in enumerate(PERCENTS):
        time, y = risk.percentile(percent), 40 + 16 * at
        x = MARGIN + (time - first + 0.5) / size * width
        side = (x - 5, ' text-anchor="end"') if x > WIDTH - 220 else (x + 5, "")
        yield _bar("summary", x, y - 6, 1, TOP + HEIGHT - y + 6)
        yield text_at(side[0], y, f"{percent}% by {when(time)}", side[1])
    yield text_at(MARGIN, TOP + HEIGHT + 14, when(first))
    yield text_at(WIDTH - MARGIN, TOP + HEIGHT + 14, when(last), ' text-anchor="end"')
