"""The command line, run in this process."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

import pytest

from ozone.cli import main


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def answer(self):
        return json.loads(self.out)


def ozone(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as stop:
        main([str(each) for each in arguments])
    return Outcome(stop.value.code, out.getvalue(), err.getvalue())


def plan_file(folder, activities, name="plan.json", **parts):
    path = folder / name
    path.write_text(json.dumps({"format": "ozone-plan/1", "activities": activities, **parts}))
    return path
