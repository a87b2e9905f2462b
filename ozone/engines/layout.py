"""The numbering that the engines share.

A *variable* is an even number. It and `variable + 1`, its negation, are its two *sides*, so every
bound is a lower bound: `low[side]`. A *literal* is `side >= value`.

A *condition* is a side of a variable that is 0 or 1. It holds when `low[side] + (side & 1) > 0`,
and `side ^ 1` is its opposite.

A *use* is an even number too, and `use + 1` is the same use with time running backward.
"""

ZERO = 0  # the variable that is always 0
ALWAYS = 1  # the condition that always holds

LONGEST = 2**57  # the largest horizon, or value of a sum
FAR = 2**60  # later than any time, and worse than any score

GREEDY = -1  # in place of an option: take the one that looks best when the choice falls due
GIVEN = 0  # as a clause's rating: it is never dropped

# Why the solver raised a bound: one of these in the low four bits, and a number above them.
DECIDED = 0
BY_ARC = 1
BY_BROKEN_ARC = 2
BY_LOOP = 3
BY_CLAUSE = 4
BY_SUM = 5
BY_NO_ROOM = 6
BY_OVERLOAD = 7
BY_RULE = 8
BY_TRIANGLE = 9
