"""Small files of each format, which the tests of the readers and the fuzzers share."""

from pathlib import Path

FOLDER = Path(__file__).parents[1] / "test_fuzzing" / "seeds"


def sample(name):
    return (FOLDER / name).read_text("utf-8")
