"""Bytes on disk: decoding what people save, and replacing a file all at once."""

import codecs
import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from conflicts import FileError
from conflicts.wording import quoted

MOST_BYTES = 256 * 2**20

# The marks of UTF-32 begin as those of UTF-16 do, so they come first.
MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path) -> str:
    """The text of a file in UTF-8, UTF-16 or UTF-32, with every line ending as `\\n`."""
    return decoded(read_bytes(path), str(path))


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            too_large = (size := os.fstat(file.fileno()).st_size) > MOST_BYTES
            data = b"" if too_large else file.read((size or MOST_BYTES) + 1)  # a pipe has no size
    except (OSError, ValueError) as error:
        raise FileError(f"cannot be read: {_reason(error)}", file=str(path)) from None
    if too_large or len(data) > MOST_BYTES:
        raise FileError(f"it is past the limit of {MOST_BYTES >> 20} MiB", file=str(path))
    return data


def decoded(data: bytes, file: str, unmarked: str = "utf-8") -> str:
    """`unmarked` is the encoding, unless the bytes themselves show another."""
    encoding = _encoding_of(data) or unmarked
    try:
        text = data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        cause = f"it is not {encoding.upper()} text; if it is text, save it as UTF-8"
        raise FileError(cause, f"line {line}", file) from None
    except (LookupError, ValueError):
        raise FileError(f"there is no encoding {quoted(encoding)}", file=file) from None
    if not text or text.isspace():
        raise FileError("it is empty", file=file)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _encoding_of(data: bytes) -> str | None:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    # Each of our formats begins with an ASCII character.
    if len(data) > 1 and 0 in data[:2]:
        return "utf-16-le" if data[0] else "utf-16-be"
    return None


def write_text(path: Path, text: str | bytes) -> None:
    """Whatever goes wrong, the file holds either all the old text or all the new."""
    scratch = None
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise OSError("it is read-only" if target.is_file() else "it is not a plain file")
        scratch = target.with_name(f".ozone-{secrets.token_hex(8)}.tmp")
        with scratch.open("xb") as file:
            if target.exists():
                shutil.copymode(target, scratch)
            file.write(text.encode() if isinstance(text, str) else text)
            file.flush()
            os.fsync(file.fileno())
        scratch.replace(target)
    except (OSError, ValueError) as error:
        raise FileError(f"cannot be written: {_reason(error)}", file=str(path)) from None
    finally:
        if scratch is not None:
            with suppress(OSError):
                scratch.unlink()


def _reason(error: Exception) -> str:
    reason = getattr(error, "strerror", None) or str(error)
    return reason[:1].lower() + reason[1:]
