"""A conflict's message."""

from itertools import accumulate

from conflicts.wording import listed, titled
from ozone.explain.case import Case
from ozone.explain.chains import abridged, keys_of, paragraph, step_sentences
from ozone.explain.closures import closures_near
from ozone.explain.diagnosis import Diagnosis
from ozone.explain.loops import Hop, gain
from ozone.explain.sentences import dated, hop_statement, statement, verbs_at
from ozone.explain.steps import Step, trace
from ozone.kernel.layout import EFT, EST, ORIGIN
from ozone.network.constraints import LATEST_TIMES, Constraint, Kind
from ozone.network.network import Network
from ozone.network.stock import with_ancestors


def tell(diagnosis: Diagnosis) -> str:
    network, loop = diagnosis.network, diagnosis.loop
    if diagnosis.is_qualitative:
        from ozone.explain.qualitative import inferences

        return "\n".join([_plain_list(diagnosis), *inferences(diagnosis.culprits)])
    if not loop and any(each.has_gaps for each in diagnosis.culprits):
        from ozone.explain.ranges import sums_sentence

        if sums := sums_sentence(diagnosis.culprits, diagnosis.pivot):
            return f"{sums}\n{_plain_list(diagnosis)}"
    if not loop:
        return _late_chain(diagnosis) or _plain_list(diagnosis)
    if loop[-1].head != ORIGIN:
        return _tell_loop(network, loop, diagnosis.cyclic)
    times = list(accumulate(hop.weight for hop in loop))
    steps = [Step(hop.head, time, hop) for hop, time in zip(loop[:-1], times, strict=False)]
    lines = [*step_sentences(network, steps), f"but {hop_statement(loop[-1], network)}"]
    return paragraph(_too_late(network, loop[-1].tail, times[-2], gain(loop)), lines)


def _too_late(network: Network, point: int, time: int, amount: int) -> str:
    name, verb = titled(network.activity_at(point)), verbs_at(point)[0]
    when = dated(network.activity_at(point), time)
    return f"{name} cannot {verb} before {when}, which is {amount} too late:"


def _tell_loop(network: Network, loop: list[Hop], cyclic: bool) -> str:
    times = list(accumulate(hop.weight for hop in loop))
    first, (noun, _) = titled(network.activity_at(loop[0].tail)), verbs_at(loop[0].tail)

    def sentence(at: int) -> str:
        hop = loop[at]
        if at == len(loop) - 1 and not cyclic:
            return f"but {hop_statement(hop, network)}"
        name, verb = titled(network.activity_at(hop.head)), verbs_at(hop.head)[1]
        return f"{hop_statement(hop, network)}, so {name} {verb} at {times[at]:+} at the earliest"

    if cyclic:
        names = loop_names(network, loop)
        headline = (
            f"There is a loop through {listed(names)}: "
            f"{first} would have to {noun} {gain(loop)} after its own {noun}."
        )
    else:
        headline = f"These constraints miss each other by {gain(loop)}."
    lines = abridged(len(loop), sentence)
    return paragraph(f"{headline} Counting from the {noun} of {first}:", lines)


def loop_names(network: Network, loop: list[Hop]) -> list[str]:
    return list(dict.fromkeys(network.activity_at(hop.tail).name for hop in loop))


def _late_chain(diagnosis: Diagnosis) -> str | None:
    """If the other culprits push an activity past one that is its latest time, say how."""
    network = diagnosis.network
    limits = [each for each in diagnosis.culprits if each.kind in LATEST_TIMES]
    for limit in sorted(limits, key=lambda each: each.key != diagnosis.pivot.key)[:5]:
        with network.trial():
            network.post(diagnosis.pivot)
            network.retract(*limit.key)
            if not Case(network).settles() or not network.is_certain(limit.subject):
                continue
            bound = network.interval[limit.subject] + (EFT if limit.kind is Kind.DEADLINE else EST)
            time = network.kernel.value[bound]
            late = time - (limit.high or 0)
            # Across a calendar's gaps, a tick at one end is not a tick at the other.
            if late <= 0 or not (diagnosis.shortfall in (None, late) or network.has_rules):
                continue
            steps = trace(network, bound)
            lines = [*step_sentences(network, steps), f"but {statement(limit, network)}"]
            told = {limit.key, *keys_of(network, steps)}
            if rest := [each for each in diagnosis.culprits if each.key not in told]:
                lines += ["and there is no other way, because", *_statements(network, rest, "  ")]
            return paragraph(_too_late(network, bound, time, late), lines)
    return None


def _plain_list(diagnosis: Diagnosis) -> str:
    network, culprits = diagnosis.network, diagnosis.culprits
    resources = [each.subject.name for each in culprits if each.kind is Kind.RESOURCE]
    blamed = with_ancestors(activity for each in culprits for activity in each.activities())
    choices = [node.name for node in blamed or network.groups if network.groups.get(node)]
    if diagnosis.cyclic:
        headline = "These form a loop"
    elif resources:
        headline = f"There is not enough of {listed(resources)} for all of this"
    else:
        headline = "These cannot all hold"
    if choices and not any(each.kind in (Kind.CHOSEN, Kind.SCHEDULED) for each in culprits):
        headline += f", with any alternative of {listed(choices, most=4)}"
    if diagnosis.shortfall and not diagnosis.cyclic:
        headline += f"; they miss by {diagnosis.shortfall}"
    with network.trial():
        network.post(diagnosis.pivot)
        return paragraph(
            f"{headline}:", _statements(network, culprits) + closures_near(network, culprits)
        )


def _statements(network: Network, constraints: list[Constraint], indent: str = "") -> list[str]:
    lines = abridged(len(constraints), lambda at: statement(constraints[at], network))
    return [indent + line for line in lines]
