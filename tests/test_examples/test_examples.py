import doctest
import re
import runpy
from pathlib import Path

import pytest
from support.running import ozone

from ozone.qualitative import ALLEN, load_calculus

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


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


@pytest.mark.parametrize(
    "page", [page for page in PAGES if ">>>" in page.read_text("utf-8")], ids=lambda page: page.stem
)
def test_the_sessions_in_a_page_run_as_shown(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text("utf-8").replace("```", "")
    session = doctest.DocTestParser().get_doctest(text, {"__name__": "page"}, page.name, None, 0)
    assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session).failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [each for each in targets if not (page.parent / each).exists()] == []
