"""A TIU's signals, cycle by cycle, as a value change dump."""

from io import StringIO
from os import PathLike
from pathlib import Path

from vcd import VCDWriter

from ozone.files.text import write_text
from ozone.qualitative.tiu.chip import MOST_CYCLES

WIDTHS = {
    "bus": {"bus": 1, "command": 4, "address": 32, "data": 0, "answer": 32},
    "datapath": {"busy": 1, "changed": 1, "empty": 1, "edge": 24, "opposite": 24, "depth": 20},
}


class Waveform:
    def __init__(self, clock: int, width: int, first_cycle: int) -> None:
        self.text = StringIO()
        self.writer = VCDWriter(self.text, timescale="1 ps", date="")
        self.half_period = round(5 * 10**11 / clock)
        self.first_cycle = self.cycle = first_cycle
        self.clock = self.writer.register_var("tiu", "clock", "wire", 1, init=1)
        self.signals = {
            name: self.writer.register_var(f"tiu.{scope}", name, "wire", bits or width, init=0)
            for scope, widths in WIDTHS.items()
            for name, bits in widths.items()
        }

    def __bool__(self) -> bool:
        """Whether it has room for more."""
        return self.cycle < self.first_cycle + MOST_CYCLES

    def show(self, cycle: int, **values: int) -> None:
        """The signals that change as that cycle begins."""
        if cycle > (last := self.first_cycle + MOST_CYCLES):
            cycle, values = last, {}
        for passed in range(self.cycle, cycle):
            self.writer.change(self.clock, self._time(passed) + self.half_period, 0)
            self.writer.change(self.clock, self._time(passed + 1), 1)
        self.cycle = cycle
        for name, value in values.items():
            self.writer.change(self.signals[name], self._time(cycle), int(value) % 2**32)

    def save(self, path: str | PathLike[str], cycle: int) -> None:
        self.show(cycle)
        self.writer.close(self._time(self.cycle))
        write_text(Path(path), self.text.getvalue())

    def _time(self, cycle: int) -> int:
        return 2 * self.half_period * (cycle - self.first_cycle)
