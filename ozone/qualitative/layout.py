"""The numbering that the compiled modules of a qualitative net share.

A *label* is a set of relations, as a bit vector. A *cell* is `one * size + other`, the place of a
label in the matrix. The cell of a pair is the one with `one < other`.
"""

# Where a closure or a search stands.
WORKING = 0  # its effort is spent; call it again
CLOSED = 1
FAILED = 2
SOLVED = 3
EXHAUSTED = 4

# The fields of an event, which narrows a label. Events are numbered by their first field.
ONE = 0
OTHER = 1
OLD = 2
NEW = 3
REASON = 4
LINK = 5  # the next event in the queue
EVENT = 6

# A reason is the third interval of a triangle, or else:
STATED = -1  # by the user or a decision
BY_CLAUSE = -2  # and downward, for the clauses from 0 on
