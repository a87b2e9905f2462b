"""Temporal rules: Datalog with time as an argument or as a token (Schwalb), alone or on a plan."""

from ozone.activities.assertion import asserted
from ozone.datalog.answers import Answer, Answers, Violation
from ozone.datalog.enforcement import Enforcement
from ozone.datalog.program import Program
from ozone.datalog.proofs import Proof

__all__ = ["Answer", "Answers", "Enforcement", "Program", "Proof", "Violation", "asserted"]
