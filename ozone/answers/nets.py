"""What `solve` and `scenarios` answer."""

from collections.abc import Iterable
from contextlib import nullcontext, suppress
from pathlib import Path
from time import monotonic
from typing import Any

from conflicts import Conflict, LimitReached, UsageError
from conflicts.wording import counted, listed
from ozone.answers.answer import Answer, conflict_answer
from ozone.answers.times import times_answer
from ozone.files.formats import Opened
from ozone.plans.plan import Plan
from ozone.qualitative import TIU, Net, Scenario, Step, write_scenarios
from ozone.qualitative.tiu.chip import MOST_CYCLES
from ozone.search.limits import Limits

SHOWN = 10  # scenarios, unless told otherwise
FOR_THE_CLOSEST = 0.2  # of the time limit
FOR_THE_OTHER_COUNT = 5  # seconds


def _net(plan: Plan, file: Opened, **options: Any) -> Net:
    return plan.net(*(plan if file.is_net else ()), **options)


def _left(limits: Limits, share: float = 1) -> float:
    return max(0.001, share * (limits.stop_at - monotonic()))


def solve_answer(
    file: Opened,
    method: str,
    count: bool,
    time_limit: float | None,
    seed: int,
    chip: TIU | None,
    waveform: Path | None,
) -> Answer:
    limits = Limits(time_limit, seed=seed)
    with chip.waveform(waveform) if chip and waveform else nullcontext():
        try:
            plan = file.load()
            limits = Limits(time_limit, seed=seed)
            share = 1 - FOR_THE_CLOSEST * (method == "tsat")
            schedule = plan.solve(_left(limits, share), method=chip or method, seed=seed)
        except (Conflict, LimitReached) as failure:
            if method == "tsat" and (closest := _closest(file, limits)):
                return closest
            if isinstance(failure, LimitReached):
                raise
            answer = conflict_answer(failure)
            answer.fields.update({"solutions": 0} if count else {})
            return answer
        more: dict[str, Any] = {}
        lines = ["These times keep every constraint."]
        if count:
            more, verdict = _counts(_net(plan, file), limits, chip)
            lines.append(verdict)
    if chip:
        more["tiu"] = chip.report()
        lines.append(
            f"The TIU took {chip.cycles:,} cycles, or {chip.seconds:.3g} s, "
            f"and {chip.words:,} words crossed its bus."
        )
        if waveform and chip.cycles > MOST_CYCLES:
            lines.append(f"The waveform holds only the first {MOST_CYCLES:,} cycles.")
    return times_answer("consistent", schedule, more, "\n".join(lines))


def _counts(net: Net, limits: Limits, chip: TIU | None) -> tuple[dict[str, Any], str]:
    try:
        timed = net.count_scenarios(_left(limits), tiu=chip)
    except LimitReached:
        raise LimitReached(
            f"there is a scenario, but {limits.elapsed:.1f} s were too few to count them all"
        ) from None
    verdict = f"It has {counted(timed, 'scenario')}."
    untimed: int | None = timed
    if not net._is_untimed():
        untimed = None
        with suppress(LimitReached):
            seconds = min(FOR_THE_OTHER_COUNT, _left(limits))
            untimed = net.count_scenarios(seconds, timed=False, tiu=chip)
            verdict += f" Its qualitative relations alone have {untimed:,}."
    return {"solutions": timed, "untimed_solutions": untimed}, verdict


def _closest(file: Opened, limits: Limits) -> Answer | None:
    """None if the qualitative relations are not the trouble."""
    net = file.net()
    if not net.calculus.is_of_end_points:
        return None
    found = net.closest(_left(limits), seed=limits.seed)
    if not found.broken:
        return None
    message = (
        "TSAT found no scenario, which is no proof that there is none. "
        f"Its best ordering breaks {listed(found.broken, most=20)}."
    )
    closest = found.activities()
    fields = {"message": message, "broken": found.broken, "loss": found.loss, "closest": closest}
    return Answer("unknown", fields, lambda: [f"unknown: {message}"])


def scenarios_answer(
    file: Opened,
    best: bool,
    minimal: bool,
    trace: bool,
    why: tuple[str, str, str] | None,
    write: Path | None,
    time_limit: float | None,
    **options: Any,
) -> Answer:
    if best and (trace or options["fuel"] is not None):
        raise UsageError("--best goes with neither --trace nor --fuel")
    plan, limits = file.load(), Limits(time_limit)
    net = _net(plan, file, **{k: v for k, v in options.items() if v is not None})
    fields: dict[str, Any] = {"why": net.why(*why)} if why else {}
    fuel = SHOWN if net.options.fuel is None and not write else net.options.fuel
    if best:
        found = [*filter(None, [net.best(_left(limits))])]
    else:
        found, more = _listing(net, _left(limits), fuel, trace)
        fields |= more
    if not found:
        plan.solve(_left(limits))  # to raise the conflict
    if minimal:
        labels = net.minimal(_left(limits)).items()
        fields["minimal"] = [{"from": a, "any": names, "to": b} for (a, b), names in labels]
    if write:
        write_scenarios(found, write)
    else:
        fields["scenarios"] = [each.as_dict() for each in found]
    fields |= {"found": len(found), "statistics": net.statistics()._asdict()}
    return Answer("consistent", fields, lambda: _told(fields, [] if write else found, write))


def _listing(
    net: Net, seconds: float, fuel: int | None, trace: bool
) -> tuple[list[Scenario], dict[str, Any]]:
    """Those that are found in time are an answer."""
    found, lines, stop = [], [], None
    try:
        for each in (net.steps if trace else net.scenarios)(seconds, fuel=fuel):
            if isinstance(each, Step):
                lines.append(str(each))
            if scenario := each.scenario if isinstance(each, Step) else each:
                found.append(scenario)
    except LimitReached:
        if not found:
            raise
        stop = "time"
    stop = "fuel" if len(found) == fuel else stop
    return found, {"stopped_by": stop} | ({"trace": lines} if trace else {})


def _told(fields: dict[str, Any], shown: list[Scenario], write: Path | None) -> Iterable[str]:
    yield from fields.get("trace", ())
    for number, scenario in enumerate(shown, 1):
        worth = f", worth {scenario.worth}" if scenario.worth else ""
        yield f"Scenario {number}{worth}: {scenario}"
        if scenario.times:
            yield "  " + ", ".join(f"{name} {a} to {b}" for name, (a, b) in scenario.times.items())
    if write:
        yield f"Wrote {counted(fields['found'], 'scenario')} to {write}."
    if fields["found"] and fields.get("stopped_by"):
        yield f"There may be more: the {fields['stopped_by']} ran out."
    for each in fields.get("minimal", ()):
        yield f"{each['from']} {{{', '.join(each['any'])}}} {each['to']}"
    yield from fields["why"].split("\n") if "why" in fields else ()
    facts = fields["statistics"]
    sizes = f"{counted(facts['nodes'], 'interval')} and {counted(facts['edges'], 'edge')}"
    rest = "{connectivity:.1f} to an interval; a space of 2^{space:.1f}; {seconds:.3f} s."
    yield f"{sizes}, {rest.format(**facts)}"
