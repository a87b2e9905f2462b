"""Qualitative nets: calculi, relations that need no dates, and the searches for scenarios.

Start from `QualitativeMixin.relate`, `Plan.solve` and `Plan.net`.
"""

from ozone.qualitative.answers import Count, Scenario, Statistics, Step, write_scenarios
from ozone.qualitative.loading import load_calculus, load_net
from ozone.qualitative.net import Net
from ozone.qualitative.options import Options
from ozone.qualitative.tiu.chip import TIU, Command, Register
from relations.calculi import ALLEN, POINT, SIX
from relations.calculus import Calculus
from relations.qualitative import Qualitative, SameLength

__all__ = [
    "ALLEN",
    "POINT",
    "SIX",
    "TIU",
    "Calculus",
    "Command",
    "Count",
    "Net",
    "Options",
    "Qualitative",
    "Register",
    "SameLength",
    "Scenario",
    "Statistics",
    "Step",
    "load_calculus",
    "load_net",
    "write_scenarios",
]
