"""Errors that say nothing about whether a plan can be carried out."""


class OzoneError(Exception):
    """The base of everything that Ozone raises on purpose."""


class UsageError(OzoneError, ValueError):
    """A bad value or call. `cause` says what is wrong, and `place` where."""

    def __init__(self, cause: str, place: str = "") -> None:
        super().__init__(cause, place)
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class UnknownName(UsageError, KeyError):
    """Nothing in the plan has that name."""


class FileError(UsageError):
    """A file that cannot be read or written."""

    def __init__(self, cause: str, place: str = "", file: str = "") -> None:
        super().__init__(cause, place)
        self.file = file

    def __str__(self) -> str:
        return f"{self.file}: {super().__str__()}" if self.file else super().__str__()


class LimitReached(OzoneError):
    """Ozone stopped at a limit of time, work or magnitude. The answer is unknown."""
