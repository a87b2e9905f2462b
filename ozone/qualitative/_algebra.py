"""A calculus as look-up tables for whole labels."""

from array import array

from ozone.kernel._stack import widened

HALF = 14  # bits; a converse or a weight is looked up in two halves
MOST_SLOTS = 1 << 13


class Algebra:
    """The *row* of a label is its composition with each value of each seven bits of another.

    Rows are made on first use. Unless `whole_labels`, a composition takes a look-up a relation.
    """

    def __init__(
        self, table: list[int], converses: list[int], weights: list[int], whole_labels: bool
    ) -> None:
        self.size = len(converses)
        self.universal = (1 << self.size) - 1
        self.table = array("i", table)
        self.converses = _sums([1 << each for each in converses])
        self.weights, self.counts = _sums(weights), _sums([1] * self.size)
        self.whole_labels = whole_labels
        self.is_narrow = whole_labels and self.size <= HALF
        self.row_size = 128 + (1 << max(0, self.size - 7)) if self.size <= HALF else 512
        self.rows = array("i", bytes(64 * self.row_size))
        self.rows_end = self.row_size  # the first is that of the empty label
        self.held, self.place = (array("i", bytes(4 * MOST_SLOTS)) for _ in range(2))
        self.hulls, self.tractable = array("i", [0]), array("i", [0])
        self.tractable_count = 0

    def learn_tractable(self, convex: "array[int]", generic: "array[int]") -> None:
        """A label is ORD-Horn if it has the generic relations of the least convex one around it."""
        self.hulls = array("i", bytes(4 << self.size))
        self.tractable = array("i", bytes(4 << self.size))
        for label in range(1, self.universal + 1):
            at = 0
            while label & ~convex[at]:
                at += 1
            self.hulls[label] = label | generic[at]
            if self.hulls[label] == label:
                self.tractable[self.tractable_count] = label
                self.tractable_count += 1

    def converse(self, label: int) -> int:
        return self.converses[label & 16383] + self.converses[16384 + (label >> 14)]

    def weight(self, label: int) -> int:
        """Greater for a label that says less."""
        return self.weights[label & 16383] + self.weights[16384 + (label >> 14)]

    def count(self, label: int) -> int:
        return self.counts[label & 16383] + self.counts[16384 + (label >> 14)]

    def compose(self, first: int, second: int) -> int:
        return self._through(self._row(first), second)

    def _through(self, row: int, label: int) -> int:
        result = 0
        while label:
            if self.whole_labels:
                result |= self.rows[row + (label & 127)]
            else:
                for bit in range(7):
                    result |= self.rows[row + (label & 1 << bit)]
            label >>= 7
            row += 128
        return result

    def _row(self, label: int) -> int:
        """It is good until the next is asked for."""
        slot = (label ^ label >> 13 ^ label >> 23) & 8191
        if self.held[slot] != label:
            self.place[slot] = self._new_row(label)
            self.held[slot] = label
        return self.place[slot]

    def _new_row(self, label: int) -> int:
        if self.rows_end > MOST_SLOTS * self.row_size:
            self.rows_end = self.row_size
            for slot in range(MOST_SLOTS):
                self.held[slot] = self.place[slot] = 0
        row = self.rows_end
        if row == len(self.rows):
            self.rows = widened(self.rows, 2 * row)
        self.rows_end += self.row_size
        for second in range(self.size):
            result = 0
            for first in range(self.size):
                if label >> first & 1:
                    result |= self.table[first * self.size + second]
            part, bit = row + 128 * (second // 7), 1 << second % 7
            for lower in range(bit):
                self.rows[part + bit + lower] = self.rows[part + lower] | result
        return row


def _sums(values: list[int]) -> "array[int]":
    """Of the values that each label picks: a table for its lower half, then one for its upper."""
    result = sums = array("i", bytes(8 << HALF))
    for at in range(len(values)):
        half, bit, value = at // HALF << HALF, 1 << at % HALF, values[at]
        for lower in range(bit):
            sums[half + bit + lower] = sums[half + lower] + value
    return result
