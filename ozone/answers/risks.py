"""What `risk` answers."""

from collections.abc import Iterable

from conflicts import UsageError
from conflicts.wording import counted, quoted
from ozone.answers.answer import Answer, table
from ozone.answers.times import dates_of, iso
from ozone.explain.sentences import with_date
from ozone.plans.plan import Plan
from ozone.risk import Risk

PERCENTS = (50, 80, 95)
MOST_SHOWN = 20
LIMITS = {
    "deadline": "has a deadline of",
    "due": "is due at",
    "start_by": "must start by",
    "pinned": "is pinned at",
}


def spread_in(text: str | None) -> tuple[float, float] | None:
    try:
        low, high = map(float, (text or "1,1").split(","))
    except ValueError:
        raise UsageError(f"a spread is two factors such as 0.9,1.5, not {quoted(text)}") from None
    return None if text is None else (low, high)


def risk_answer(plan: Plan, risk: Risk) -> Answer:
    times = {f"p{each}": risk.percentile(each) for each in PERCENTS}
    dated = {f"{key}_at": iso(time, dates_of(plan)) for key, time in times.items() if plan.clock}
    fields = {
        "finish": {**times, **dated, "mean": risk.mean},
        "activities": [{"name": name, "critical": share} for name, share in risk.critical.items()],
        "deadlines": [each._asdict() for each in risk.chances],
        "runs": risk.runs,
        "failed": risk.failed,
    }

    def lines() -> Iterable[str]:
        yield f"Of {counted(risk.runs - risk.failed, 'run')}:"
        yield from (
            f"  {each}% finish by {with_date(risk.percentile(each), plan.clock)}"
            for each in PERCENTS
        )
        yield from [""] * bool(risk.chances)
        for name, kind, time, chance in risk.chances:
            limit = f"{LIMITS[kind]} {with_date(time, plan.clock)}"
            yield f"{risk.titles.get(name, name)} {limit}, which holds in {chance:.0%} of the runs."
        ranked = sorted(risk.critical.items(), key=lambda each: -each[1])
        rows = [
            (f"{name} {risk.titles.get(name, '')}", f"{share:.0%}")
            for name, share in ranked
            if share and name not in risk.summaries
        ]
        yield from ("", *table(("activity", "critical"), rows[:MOST_SHOWN], range(1, 2)))
        yield from [f"... and {len(rows) - MOST_SHOWN:,} more"] if rows[MOST_SHOWN:] else ()

    return Answer("feasible", fields, lines, risk.notes)
