"""The Temporal Inference Unit as its host sees it: commands over a bus, registers and counters."""

from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from os import PathLike
from typing import TYPE_CHECKING, Any

from conflicts import Conflict, LimitReached, UsageError
from conflicts.wording import quoted
from ozone.qualitative.tiu._datapath import Datapath
from relations.calculus import MOST_RELATIONS
from relations.values import whole

if TYPE_CHECKING:
    from ozone.qualitative.tiu.waveform import Waveform

PIPELINE = 3  # cycles from reading a triangle to writing it back, paid once a sweep
MOST_CYCLES = 2_000_000  # in a waveform


class Command(IntEnum):
    """Each takes an address and a word of data, and answers with a word."""

    WRITE_TABLE = 0  # at `first * width + second`, their composition
    WRITE_CONVERSE = 1
    ENLARGE = 2  # fill the table for whole labels from those two
    FILL = 3  # the address is the number of edges in use, and the data their label
    WRITE_EDGE = 4
    READ_EDGE = 5
    CLOSE = 6  # start sweeping
    WAIT = 7  # for at most `address` cycles; answers whether it is still busy
    FIND = 8  # one more than the first edge with several relations, or 0
    SAVE = 9  # push the edge memory
    RESTORE = 10  # pop it
    READ_REGISTER = 11


class Register(IntEnum):
    EDGES = 0
    EMPTY = 1  # whether the last closure left some edge with no relation
    EMPTY_EDGE = 2
    DEPTH = 3  # of the stack of saved memories


BARE = {Command.ENLARGE, Command.CLOSE, Command.SAVE, Command.RESTORE}  # no address or data


class TIU:
    """A chip for labels of `width` bits, which revises `lanes` triangles a cycle at `clock` Hz.

    It has room for a net of `intervals`, and for `depth` saved copies. A word on the bus has
    `bus_width` bits and takes `bus_cycles`. `cycles`, `words` and `commands` count from its making.
    """

    def __init__(
        self,
        width: int = 14,
        lanes: int = 1,
        clock: int = 10_000_000,
        *,
        intervals: int = 1000,
        depth: int = 10_000,
        bus_width: int = 16,
        bus_cycles: int = 4,
    ) -> None:
        self.width, self.lanes = (
            _within(width, "width", MOST_RELATIONS),
            _within(lanes, "lanes", 65536),
        )
        self.clock, self.intervals = (
            _within(clock, "clock", 10**11),
            _within(intervals, "intervals", 3000),
        )
        self.depth, self.bus_cycles = (
            _within(depth, "depth", 10**6),
            _within(bus_cycles, "bus_cycles", 1000),
        )
        self.bus_width = _within(bus_width, "bus_width", 1024)
        self.cycles = self.words = self.commands = 0
        self.loaded: Any = None  # the host's note of the calculus that is in the table
        self._capacity = self.intervals * (self.intervals - 1) // 2
        self._path = Datapath(self.width, self.lanes, self._capacity)
        self._memory = memoryview(self._path.memory)
        self._edges = 0
        self._saved: list[bytes] = []
        self._waveform: Waveform | None = None
        address, data = (-(-bits // self.bus_width) for bits in (24, self.width))
        self._words = [1 if command in BARE else 1 + address + data for command in Command]
        self._circuits = [getattr(self, f"_{command.name.lower()}") for command in Command]

    @property
    def seconds(self) -> float:
        """What its cycles would take."""
        return self.cycles / self.clock

    @property
    def sweeps(self) -> int:
        return self._path.sweeps

    @property
    def triangles(self) -> int:
        return self._path.triangles

    def send(self, command: Command, address: int = 0, data: int = 0) -> int:
        """One exchange on the bus."""
        is_known = isinstance(command, Command) and isinstance(address, int) and type(data) is int
        if not is_known or address < 0 or not 0 <= data < 1 << self.width:
            raise UsageError(f"the bus cannot carry {quoted((command, address, data))}")
        self.commands += 1
        self.words += self._words[command]
        if self._waveform:
            self._waveform.show(self.cycles, command=command, address=address, data=data, bus=1)
        self.cycles += self._words[command] * self.bus_cycles
        if self._waveform:
            self._waveform.show(self.cycles, bus=0)
        try:
            answer = int(self._circuits[command](address, data) or 0)
        except IndexError:
            raise UsageError(f"{command.name} has no address {quoted(address)}") from None
        if self._waveform:
            self._waveform.show(self.cycles, answer=answer, depth=len(self._saved))
        return answer

    @contextmanager
    def waveform(self, path: str | PathLike[str]) -> Iterator[None]:
        """Write what happens inside this block to a VCD file, up to two million cycles of it."""
        from ozone.qualitative.tiu.waveform import Waveform

        self._waveform = waveform = Waveform(self.clock, self.width, self.cycles)
        try:
            yield
        except (Conflict, LimitReached):
            waveform.save(path, self.cycles)
            raise
        finally:
            self._waveform = None
        waveform.save(path, self.cycles)

    def report(self) -> dict[str, Any]:
        counters = "cycles", "seconds", "sweeps", "triangles", "commands", "words"
        return {name: getattr(self, name) for name in counters}

    def _write_table(self, address: int, data: int) -> None:
        memoryview(self._path.table)[address], self.loaded = data, None

    def _write_converse(self, address: int, data: int) -> None:
        memoryview(self._path.converses)[address], self.loaded = data, None

    def _enlarge(self, *_: int) -> None:
        self.cycles += self._path.enlarge()

    def _fill(self, edges: int, label: int) -> None:
        if edges > self._capacity:
            raise UsageError(f"FILL has room for {self._capacity:,} edges, not {quoted(edges)}")
        self._edges, self._saved = edges, []
        self._memory[:edges] = array("i", [label]) * edges
        self._pass_over(edges)

    def _write_edge(self, address: int, data: int) -> None:
        self._memory[: self._edges][address] = data

    def _read_edge(self, address: int, _: int) -> int:
        return self._memory[: self._edges][address]

    def _close(self, *_: int) -> None:
        self._path.start(self._edges)
        self._pass_over(self._edges)

    def _wait(self, cycles: int, _: int) -> bool:
        path = self._path
        cycles = min(cycles, 1 << 24)
        while path.busy and cycles:
            if self._waveform:
                corner = {"edge": path.first, "opposite": path.row + path.column}
                self._waveform.show(self.cycles, busy=1, changed=path.changed, **corner)
            sweeps, taken = path.sweeps, path.run(1 if self._waveform else cycles)
            self.cycles += taken + PIPELINE * (path.sweeps - sweeps)
            cycles -= taken
        if self._waveform:
            self._waveform.show(self.cycles, busy=path.busy, empty=path.empty)
        return path.busy

    def _find(self, *_: int) -> int:
        labels = enumerate(self._memory[: self._edges], 1)
        found = next((number for number, label in labels if label & label - 1), 0)
        self._pass_over(found or self._edges)
        return found

    def _save(self, *_: int) -> None:
        if len(self._saved) == self.depth:
            raise LimitReached(f"the TIU has room for only {self.depth:,} saved memories")
        self._saved.append(self._memory[: self._edges].tobytes())
        self._pass_over(self._edges)

    def _restore(self, *_: int) -> None:
        if not self._saved:
            raise UsageError("RESTORE finds no saved memory")
        self._memory[: self._edges] = array("i", self._saved.pop())
        self._pass_over(self._edges)

    def _read_register(self, address: int, _: int) -> int:
        return (self._edges, self._path.empty, self._path.empty_edge, len(self._saved))[address]

    def _pass_over(self, edges: int) -> None:
        self.cycles += -(-edges // self.lanes)


def _within(value: Any, what: str, most: int) -> int:
    if not 1 <= (number := whole(value, what)) <= most:
        raise UsageError(f"{what} must be from 1 to {most:,}, not {number}", "TIU")
    return number
