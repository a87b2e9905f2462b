"""One line on standard error that says how a search is going."""

import sys
from typing import Self

REFRESH = 0.1  # seconds


class ProgressLine:
    def __init__(self, wanted: bool) -> None:
        self.wanted = wanted
        self.shown_at = -REFRESH
        self.width = 0

    def show(self, seconds: float, score: int, bound: int) -> None:
        if self.wanted and seconds >= self.shown_at + REFRESH:
            self.shown_at = seconds
            self._write(
                f"{seconds:.1f} s: best {score}, none under {bound}. Ctrl-C takes the best."
            )

    def _write(self, text: str) -> None:
        sys.stderr.write(f"\r{text:{self.width}}\r")
        sys.stderr.flush()
        self.width = len(text)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self.width:
            self._write("")
