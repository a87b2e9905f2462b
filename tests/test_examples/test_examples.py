import re
import runpy
from pathlib import Path

import pytest
from support.running import ozone

from ozone.qualitative import ALLEN, load_calculus

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_an_example_prints_its_story(script, capsys):
    runpy.run_path(str(script), run_name="__main__")
    expected = Path(__file__).parent / "printed" / f"{script.stem}.txt"
    assert capsys.readouterr().out == expected.read_text()


def test_the_house_gets_a_table():
    outcome = ozone("schedule", ROOT / "examples" / "house.toml")
    assert outcome.code == 0
    assert re.search(r"^  pour slab +\d+ +\d+  labourers x3$", outcome.out, re.MULTILINE)


def test_the_handover_calculus_tells_a_handover_from_a_wait():
    calculus = load_calculus(ROOT / "examples" / "handover.toml")
    in_allen = {
        name: set(ALLEN.names(ALLEN.covering(calculus, calculus.label(name))))
        for name in ("before", "hands_to", "shares")
    }
    shares = {"o", "oi", "d", "di", "s", "si", "f", "fi"}
    assert in_allen == {"before": {"b"}, "hands_to": {"m"}, "shares": shares}
