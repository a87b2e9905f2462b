"""The kernel's numbering, shared by its compiled modules and their callers.

A *point* is an even number. `point` is also its earliest bound and `point + 1` its latest, stored
negated, so that every step of propagation raises a value and one loop serves both directions.
Points come in pairs: an *interval* is a multiple of 4, its start, with its finish at `+ FINISH`.

An *arc* is an even number too, and says `head >= tail + weight`. Its half `arc` leads from the
tail's earliest bound to the head's; its half `arc + 1` from the head's latest to the tail's. The
halves that enter a bound are therefore the mirrors of those that leave `bound ^ 1`.
"""

ORIGIN = 0  # the point at time 0, and the scope of everything outside any alternative
VERDICTS = 2  # not a time: its value grows whenever an alternative is ruled out or comes back

# Offsets from an interval.
START = 0
FINISH = 2
EST = 0
LST = 1
EFT = 2
LFT = 3

# Chosen so that no sum or difference of two of them overflows 64 bits.
HORIZON = 2**60  # the largest magnitude of a bound or a weight
NEVER = 2**61  # a bound that no time satisfies
UNBOUNDED = -(2**61)  # a latest bound with no limit
MISSING = -(2**62)  # an answer that lies beyond a table of granules

# What supports a bound: one of these, or the half that raised it.
BY_FLOOR = 0
BY_HULL = 1

# Flags of a bound.
PENDING = 1 << 0  # waits to be recomputed from the halves that enter it
UNORDERED = 1 << 1  # waits for a topological sweep, because a new arc enters it
FRESH = 1 << 2  # not scanned since it was created or reset
USED = 1 << 3  # other bounds may have been derived from it
INDIRECT = 1 << 4  # derived through something other than plain arcs
SHARED = 1 << 5  # some entering halves are HELD
HULLED = 1 << 6  # depends on a hull
FILTERED = 1 << 7  # depends on its filter
JUMPED = 1 << 8  # the filter set its present value
FATAL = 1 << 9  # the reason its alternative is ruled out
HAS_FILTER = 1 << 10
WATCHED = 1 << 11
GROUP = 1 << 12  # stands for a choice or an alternative, not for a time
SEEN = 1 << 13  # scanned in this run
REPEATED = 1 << 14  # scanned again in this run
STALE_HULL = 1 << 15
DEFERRED = 1 << 16  # its hull is wide, and waits until the queue is empty
HAS_DOMAIN = 1 << 17
DERIVATION = INDIRECT | SHARED | HULLED | FILTERED | JUMPED

# Flags of a half.
HULL = 1 << 0  # the target is at least the least of all such halves that enter it
INERT = 1 << 1  # never propagates
CALLBACK = 1 << 2  # its rule or the client computes it; the weight is only a lower limit
GUARDED = 1 << 3  # leaves an alternative, so applies only while that is the last one left
HELD = 1 << 4  # an earlier support, on which the present one may rest
MINIMUM = 1 << 5  # a minimum lag, a least duration, or a node's hold on its child
MEMBER = 1 << 6  # leads from a group to one of its members
DOMAIN = 1 << 7  # leads from a bound to itself; its rule acts as a filter
SPECIAL = HULL | INERT | CALLBACK | GUARDED

# The halves that a topological order follows.
ALONG_MINIMUMS = 0
ALONG_TIGHT = 1
ALONG_PRECEDENCE = 2  # minimums that are 0 or more
