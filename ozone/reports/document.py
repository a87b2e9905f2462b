"""A reader for the files of a tool that has its own rules for dates."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

from ozone.files.source import Source
from ozone.plans.plan import Plan
from ozone.reports.report import Reason, Report
from ozone.scheduling.schedule import Schedule


class Document(ABC):
    """Register the class as a reader. It is made from a `Source`, and `options` as keywords.

    `ozone bounds` and `ozone why` ask it for the dates, which need not be those of a plan that can
    be carried out. All other commands work on the plan that it fills.
    """

    options: ClassVar[tuple[str, ...]] = ()
    is_zoneless: ClassVar[bool] = True  # its times are those of a clock on the wall

    def __init__(self, source: Source, **options: Any) -> None:
        self.source = source

    @abstractmethod
    def fill(self, plan: Plan) -> None:
        """As a reader does."""

    @abstractmethod
    def report(self, deadline: int | str | None = None) -> Report:
        """Its dates. The late ones count back from `deadline`, or else from the earliest finish."""

    def length(self, text: str) -> int | str:
        """The ticks of work that such a file means by words like "3 days"; or else the words."""
        return text

    def explain_miss(self, schedule: Schedule) -> dict[str, str]:
        """Messages for missed due dates, by activity, where it has better words than the plan."""
        return {}

    @abstractmethod
    def why(self, name: str) -> Reason:
        """Why an activity cannot start earlier."""
