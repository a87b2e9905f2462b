"""Choices of ranges: their algebra, nets of them by themselves, and the answers to questions.

Start from the `ranges` of a relation, `DisjunctiveMixin`, and `Plan.can`, `must` and `when`.
"""

from ozone.disjunctive.finite import tighten_finite
from ozone.disjunctive.net import MetricNet
from ozone.disjunctive.questions import Verdict
from relations.point_interval import PointInterval
from relations.ranges import Ranges

__all__ = ["MetricNet", "PointInterval", "Ranges", "Verdict", "tighten_finite"]
