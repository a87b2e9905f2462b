"""Windows (sets of possible occurrences), and the relations that fit between two of them."""

from array import array

from ozone.kernel._distances import close
from ozone.kernel.layout import HORIZON
from ozone.qualitative._matrix import Matrix

# A window is the least start, finish and length, each followed by minus its greatest. So is a case,
# for its five measures. -HORIZON is no limit.
WINDOW, CASE = 6, 10
POINTS = 5  # the origin, and two starts and finishes


class Windows:
    """`relations` has a case for each relation of a calculus."""

    def __init__(self, relations: "array[int]", count: int) -> None:
        self.relations = relations
        self.count = count
        self.least = array("q", [0]) * (WINDOW * count + 1)
        self.free = array("q", [-HORIZON]) * CASE
        self.matrix = array("q", [0]) * (POINTS * POINTS)

    def set(self, member: int, window: list[int]) -> None:
        self._check(member, member, CASE)
        for at in range(WINDOW):
            self.least[WINDOW * member + at] = window[at]

    def fits(self, one: int, other: int, case: "array[int]") -> bool:
        self._check(one, other, len(case))
        return self._fits(one, other, case, 0, self.free)

    def fitting(self, one: int, other: int, label: int, beside: "array[int]") -> int:
        """The relations of a label that fit, beside a case that holds anyway."""
        self._check(one, other, len(beside))
        for relation in range(len(self.relations) // CASE):
            if label >> relation & 1:
                if not self._fits(one, other, self.relations, CASE * relation, beside):
                    label &= ~(1 << relation)
        return label

    def strike(self, net: Matrix, one: int) -> bool:
        """Narrow one member's labels to what fits. False if nothing does."""
        is_free = self._is_free(one)
        for other in range(self.count):
            if other != one and not (is_free and self._is_free(other)):
                label = self.fitting(one, other, net.label(one, other), self.free)
                if not net.narrow(one, other, label):
                    return False
        return True

    def _check(self, one: int, other: int, size: int) -> None:
        if not (0 <= one < self.count and 0 <= other < self.count and size == CASE):
            raise IndexError(f"no such windows or case: {one}, {other}, {size}")

    def _is_free(self, member: int) -> bool:
        self._check(member, member, CASE)
        at = WINDOW * member
        return max(self.least[at + 1], self.least[at + 3], self.least[at + 5]) == -HORIZON

    def _fits(
        self, one: int, other: int, cases: "array[int]", at: int, beside: "array[int]"
    ) -> bool:
        """Exact, but for the difference of lengths."""
        for cell in range(POINTS * POINTS):
            self.matrix[cell] = -HORIZON
        self._lay(1, WINDOW * one)
        self._lay(3, WINDOW * other)
        for measure in range(4):
            self._limit(
                1 + (measure >> 1),
                3 + (measure & 1),
                max(cases[at + 2 * measure], beside[2 * measure]),
                max(cases[at + 2 * measure + 1], beside[2 * measure + 1]),
            )
        close(self.matrix, POINTS)
        for point in range(POINTS):
            if self.matrix[point * POINTS + point] > 0:
                return False
        longer = max(cases[at + 8], beside[8], self._gap(3 * POINTS + 4, 2 * POINTS + 1))
        shorter = max(cases[at + 9], beside[9], self._gap(1 * POINTS + 2, 4 * POINTS + 3))
        return min(longer, shorter) == -HORIZON or longer + shorter <= 0

    def _gap(self, least: int, negated_most: int) -> int:
        if self.matrix[negated_most] == -HORIZON:
            return -HORIZON
        return self.matrix[least] + self.matrix[negated_most]

    def _lay(self, start: int, at: int) -> None:
        self._limit(0, start, self.least[at], self.least[at + 1])
        self._limit(0, start + 1, self.least[at + 2], self.least[at + 3])
        self._limit(start, start + 1, self.least[at + 4], self.least[at + 5])

    def _limit(self, tail: int, head: int, least: int, negated_most: int) -> None:
        self.matrix[tail * POINTS + head], self.matrix[head * POINTS + tail] = least, negated_most
