"""Why a task has its dates, in a planner's words."""

from collections.abc import Iterator
from datetime import datetime
from itertools import islice
from typing import NamedTuple

from domains.project.model import DAY, HOUR, MINUTE, Constraint, Length
from domains.project.network import Node, Tie
from domains.project.passes import Cause, Dates

MOST_STEPS = 20
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
VERBS = ("starts", "finishes")


class Step(NamedTuple):
    """`kind` is that of the constraint which it rests on, if that is the user's."""

    words: str
    kind: str = ""
    subject: Node | Tie | None = None


def spelt_time(time: datetime) -> str:
    return (
        f"{WEEKDAYS[time.weekday()]} {time.isoformat(' ', 'seconds' if time.second else 'minutes')}"
    )


class Reasons:
    def __init__(self, dates: Dates) -> None:
        self.dates = dates

    def when(self, tick: int) -> str:
        return spelt_time(self.dates.at(tick))

    def length(self, length: Length) -> str:
        if length.is_percent:
            return f"{length.amount:g}%"
        units = (
            ("day", DAY if length.is_elapsed else self.dates.project.day),
            ("hour", HOUR),
            ("minute", MINUTE),
        )
        unit, size = next(
            (each for each in units if abs(length.amount) >= each[1] or not length.amount),
            units[-1],
        )
        count = round(length.amount / size, 2)
        return f"{count:g} {'elapsed ' * length.is_elapsed}{unit}{'s' * (abs(count) != 1)}"

    def amount(self, ticks: int, node: Node) -> str:
        return self.length(Length(ticks * self.dates.clock.seconds, node.entry.duration.is_elapsed))

    def link(self, tie: Tie) -> str:
        lag = tie.link.lag
        size = self.length(lag._replace(amount=abs(lag.amount)))
        gap = f"{size} {'before' if lag.amount < 0 else 'after'} " if lag.amount else ""
        source = f"{tie.source.entry} {VERBS[tie.from_finish]}"
        return f"{tie.target.entry} {VERBS[tie.to_finish]} no earlier than {gap}{source}"

    def constraint(self, node: Node) -> str:
        entry = node.entry
        if entry.manual or not entry.constraint_date:
            return (
                f"{entry} is manually scheduled from {self.when(node.est)} to {self.when(node.eft)}"
            )
        words = entry.constraint.words.replace("must ", "")
        return f"{entry} must {words} {spelt_time(entry.constraint_date)}"

    def chain(self, node: Node, of_finish: bool) -> list[Step]:
        """The last steps that lead to one of its early dates."""
        steps = list(islice(self._steps_back(node, of_finish), MOST_STEPS + 1))
        return [Step("...")] * (len(steps) > MOST_STEPS) + steps[:MOST_STEPS][::-1]

    def paragraph(self, headline: str, node: Node, of_finish: bool) -> str:
        return "\n  ".join([headline, *(each.words for each in self.chain(node, of_finish))])

    def _steps_back(self, node: Node, of_finish: bool) -> Iterator[Step]:
        while True:
            while node.children and not node.entry.manual:
                child = next(
                    each
                    for each in node.children
                    if (each.eft == node.eft if of_finish else each.est == node.est)
                )
                yield Step(f"{node.entry} {VERBS[of_finish]} with {child.entry}")
                node = child
            entry, cause = node.entry, node.cause
            if entry.actual_start and (entry.actual_finish or not of_finish):
                verb, tick = ("finished", node.eft) if of_finish else ("started", node.est)
                yield Step(f"{entry} really {verb} on {self.when(tick)}")
                return
            if entry.manual:
                yield Step(self.constraint(node), "scheduled", node)
                return
            if of_finish and entry.duration.amount:
                yield Step(
                    f"{self.work(node)}, so it finishes on {self.when(node.eft)}", "duration", node
                )
            verb = "resumes" if entry.actual_start else "starts"
            who = "it" if getattr(cause, "target", cause) is node else entry
            outcome = f", so {who} {verb} on {self.when(node.resumes)}"
            if entry.delay and not entry.actual_start:
                outcome += f", after a levelling delay of {self.length(Length(entry.delay, True))}"
            if not isinstance(cause, Tie):
                yield self._first_step(node, outcome)
                return
            yield Step(self.link(cause) + outcome, "relation", cause)
            node, of_finish = cause.source, cause.from_finish

    def _first_step(self, node: Node, outcome: str) -> Step:
        if isinstance(node.cause, Node):
            return Step(
                self.constraint(node.cause) + outcome,
                "scheduled" if node.cause.entry.manual else "constraint",
                node.cause,
            )
        if node.cause is Cause.ACTUAL:
            return Step(f"{node.entry} is under way, and goes on from {self.when(node.resumes)}")
        if node.cause is Cause.LATE:
            words = Constraint.AS_LATE_AS_POSSIBLE.words
            return Step(
                f"{node.entry} is {words}, and {self.late(node)}{outcome}", "constraint", node
            )
        return Step(f"the project starts on {self.when(self.dates.start)}{outcome}")

    def work(self, node: Node) -> str:
        entry = node.entry
        words = f"{entry} lasts {self.length(entry.duration)}"
        if entry.actual_start:
            words = (
                f"{entry} has {self.length(entry.duration._replace(amount=entry.remaining))} left"
            )
        if entry.idle:
            words += f", with splits of {self.length(Length(entry.idle))}"
        used = dict.fromkeys(each for crew in node.crews for each in crew.calendars)
        if used and [*used] != [self.dates.project.calendar]:
            words += f" in the working time of {' and '.join(each.name for each in used)}"
        return words

    def late(self, node: Node) -> str:
        """What limits its late dates."""
        cause = node.late_cause
        if node.children:
            return "its late dates are those of its parts"
        if isinstance(cause, Tie):
            latest = cause.target.lft if cause.to_finish else cause.target.resumes_by
            return f"{self.link(cause)}, and by {self.when(latest)}"
        if isinstance(cause, Node):
            return self.constraint(cause)
        if cause is Cause.DEADLINE:
            return f"there is a deadline of {self.when(node.ceiling[0])}"
        return (
            "it is finished"
            if cause is Cause.ACTUAL
            else f"the project ends on {self.when(self.dates.end)}"
        )
