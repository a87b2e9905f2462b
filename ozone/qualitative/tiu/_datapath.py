"""The chip's memories, and the pipeline that sweeps triangles. It shares nothing with `Closure`."""

from array import array

PART = 7  # bits of a label that address one bank of the enlarged table


class Datapath:
    """Edge memory holds a label for each pair, the edges into one interval after another.

    A triangle is three edge addresses from three counters. In a cycle each lane reads one triangle,
    and then all write back, through an AND. There is no queue: `changed` asks for another sweep.
    """

    def __init__(self, width: int, lanes: int, edges: int) -> None:
        self.width, self.lanes = width, lanes
        self.parts = (width + PART - 1) // PART
        self.memory = array("i", [0]) * (edges + 1)
        self.table = array("i", [0]) * (width * width)
        self.converses = array("i", [0]) * width
        self.banks = array("i", [0]) * (self.parts * self.parts << 2 * PART)
        self.turned = array("i", [0]) * (self.parts << PART)
        self.latches = array("q", [0]) * (6 * lanes)
        self.edges = self.sweeps = self.triangles = self.empty_edge = 0
        self.first = self.third = self.row = self.column = 0
        self.changed = self.busy = self.empty = False

    def enlarge(self) -> int:
        """Spread the table of single relations over the banks. Returns the cycles that takes."""
        for first in range(self.width):
            part, bit = first // PART, 1 << first % PART
            for lower in range(bit):
                at = (part << PART) + lower
                self.turned[at + bit] = self.turned[at] | self.converses[first]
                for second in range(self.width):
                    bank = part * self.parts + second // PART << 2 * PART
                    row, other = bank + (bit + lower << PART), 1 << second % PART
                    entry = self.table[first * self.width + second]
                    entry |= self.banks[bank + (lower << PART) + other]
                    for rest in range(other):
                        self.banks[row + other + rest] = self.banks[row + rest] | entry
        return len(self.banks) // self.lanes

    def start(self, edges: int) -> None:
        if not 0 <= edges < len(self.memory):
            raise IndexError(f"the memory holds no {edges} edges")
        self.edges = edges
        self.empty = False
        for edge in range(edges):
            self._write(edge, -1)
        self.busy = edges >= 3 and not self.empty
        self._begin_sweep()

    def run(self, most: int) -> int:
        """Returns the cycles that it was busy for."""
        cycles = 0
        while self.busy and cycles < most:
            cycles += 1
            filled = 0
            while filled < 6 * self.lanes and self.row + self.column < self.edges:
                self._read_triangle(filled)
                self._advance()
                filled += 6
            for at in range(filled >> 1):
                self._write(self.latches[2 * at], self.latches[2 * at + 1])
            if self.empty or self.row + self.column >= self.edges:
                self.sweeps += 1
                self.busy = self.changed and not self.empty
                self._begin_sweep()
        return cycles

    def _begin_sweep(self) -> None:
        self.changed = False
        # `first` is an edge into `column`. The edges into `third` begin at `row`.
        self.first, self.column, self.third, self.row = 0, 1, 2, 1

    def _advance(self) -> None:
        self.first += 1
        if self.first == self.column * (self.column + 1) >> 1:
            self.column += 1
            if self.column == self.third:
                self.row += self.third
                self.first, self.column, self.third = 0, 1, self.third + 1

    def _read_triangle(self, at: int) -> None:
        near = self.first
        across = self.row + near - (self.column * (self.column - 1) >> 1)
        far = self.row + self.column
        a, b, c = self.memory[near], self.memory[far], self.memory[across]
        self.latches[at], self.latches[at + 1] = across, self._compose(a, b)
        self.latches[at + 2], self.latches[at + 3] = near, self._compose(c, self._turn(b))
        self.latches[at + 4], self.latches[at + 5] = far, self._compose(self._turn(a), c)
        self.triangles += 1

    def _write(self, edge: int, label: int) -> None:
        if self.memory[edge] & ~label:
            self.memory[edge] &= label
            self.changed = True
        if not self.memory[edge] and not self.empty:
            self.empty, self.empty_edge = True, edge

    def _compose(self, first: int, second: int) -> int:
        label = 0
        for part in range(self.parts):
            row = (part * self.parts << 14) + ((first >> 7 * part & 127) << 7)
            for other in range(self.parts):
                label |= self.banks[row + (other << 14) + (second >> 7 * other & 127)]
        return label

    def _turn(self, label: int) -> int:
        turned = 0
        for part in range(self.parts):
            turned |= self.turned[(part << 7) + (label >> 7 * part & 127)]
        return turned
