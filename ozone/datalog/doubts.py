"""Names that are allowed, but are more likely to be misspelt than meant."""

from collections.abc import Sequence
from typing import Any

from conflicts.wording import quoted, suggestion
from ozone.datalog import syntax
from ozone.datalog.assertions import Assertions
from ozone.datalog.syntax import Atom, Clause, Fact, Pin, Side


def doubts_about(
    statements: Sequence[Any], goal: Clause | None, said: Assertions | None
) -> list[str]:
    clauses = [each for each in (*statements, goal) if type(each) is Clause]
    facts = [each for each in statements if type(each) is Fact]
    stated = [*syntax.walk(*(x for each in clauses if not each.only_checks for x in each.heads))]
    asked = [*syntax.walk(*(x for each in clauses for x in (*each.heads, *each.body)))]
    given = {each.name for each in (*facts, *stated) if type(each) in (Fact, Atom)}
    given |= said.offered if said else set()
    notes = [
        f"Nothing gives the predicate {quoted(name)}{suggestion(name, given) or '.'}"
        for name in dict.fromkeys(each.name for each in asked if type(each) is Atom)
        if name not in given
    ]
    named = [each.token for each in asked if type(each) is Side and type(each.token) is str]
    if said and named:
        known = {*said.activities, *(each.token for each in statements if type(each) is Pin)}
        known |= {arg for each in (*facts, *stated) for arg in getattr(each, "args", ())}
        known |= {each.token for each in stated if type(each) is Side}
        notes += [
            f"{quoted(name)} is no activity of the plan{suggestion(name, said.activities) or '.'}"
            for name in dict.fromkeys(named)
            if name not in known
        ]
    return notes
