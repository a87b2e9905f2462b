"""A warehouse's records put one part on two shelves at once. Times are days of the year."""

from ozone import Conflict
from ozone.datalog import Program

RECORDS = """\
interval(A) {disjoint} interval(B) :- stored(Part, X, A), stored(Part, Y, B), X < Y.
stored(connector, "3A", before_move).  begin(before_move) = 3.
stored(connector, "4A", after_move).  end(after_move) = 46.
stored(cable, "3A", [1, 60]).
"""

try:
    Program(RECORDS + "end(before_move) = 34.\nbegin(after_move) = 17.").query("stored(P, S, K)")
except Conflict as conflict:
    print(conflict)

print("\nWith only the weeks of the move known:")
unsure = Program(RECORDS + "end(before_move) >= 17.  begin(after_move) <= 34.")
for goal in (
    "end(before_move) <= begin(after_move)",
    *(f"stored(connector, S, {day})" for day in (10, 25, 40)),
):
    print(f"  {goal}?", *unsure.query(goal) or ["not known"])
