"""Every block of code in the manual runs, and every link leads somewhere."""

import doctest
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tomllib
from contextlib import suppress
from pathlib import Path

import pytest
from support.running import ozone

import ozone as package

ROOT = Path(__file__).parents[2]
PAGES = {page.stem: page for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
TEXTS = {name: page.read_text("utf-8") for name, page in PAGES.items()}
BLOCKS = [
    (name, *found)
    for name, text in TEXTS.items()
    for found in re.findall(r"^```(\w*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
]


def blocks(language):
    return [(name, code) for name, each, code in BLOCKS if each == language]


@pytest.fixture(autouse=True)
def in_a_clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def test_no_block_is_left_out():
    others = [language for _, language, _ in BLOCKS if language not in ("pycon", "sh")]
    assert sorted(others) == ["json", "json", "text", "toml"]


@pytest.mark.parametrize("page", dict(blocks("pycon")))
def test_the_sessions_in_a_page_run_as_shown(page):
    text = TEXTS[page].replace("```", "")
    session = doctest.DocTestParser().get_doctest(text, {"__name__": "page"}, page, None, 0)
    assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session).failed


@pytest.mark.parametrize(("page", "script"), blocks("sh"), ids=lambda each: each.split()[0])
def test_the_commands_in_a_page_succeed(page, script):
    if not shutil.which("bash") or ("curl" in script and not shutil.which("curl")):
        pytest.skip("it needs bash, or curl")
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = str(spare.getsockname()[1])
    here = {
        "scripts/test": "",  # which is running
        "scripts/ozone": "ozone",
        "HOST": "127.0.0.1",
        "8000|8786": port,
        "curl": "curl --fail",
        "(dask .*) &": r"\1 --no-dashboard --dashboard-address 127.0.0.1:0 &",
        "--nworkers auto": "--no-nanny",
    }
    for pattern, replacement in here.items():
        script = re.sub(pattern, replacement, script)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    with subprocess.Popen(
        ["bash", "-ec", script], env=os.environ | {"PATH": path}, start_new_session=True
    ) as shell:
        try:
            assert shell.wait(120) == 0
        finally:
            with suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)


def test_the_events_file_repairs_the_plan_file():
    for name, (_, text) in zip(("plan.json", "events.json"), blocks("json"), strict=True):
        Path(name).write_text(text)
    Path("times.json").write_text(json.dumps(ozone("schedule", "plan.json", "--json").answer))
    files = "plan.json", "--schedule", "times.json", "--events", "events.json"
    assert "bake" in ozone("repair", *files, "--json").answer["moved"]


def test_the_entry_point_registers_a_reader(monkeypatch, tmp_path):
    [(group, entries)] = tomllib.loads(blocks("toml")[0][1])["project"]["entry-points"].items()
    (record := Path("my_package-1.dist-info")).mkdir()
    (record / "METADATA").write_text("Name: my-package\nVersion: 1\n")
    (record / "entry_points.txt").write_text(f"[{group}]\nrota = {entries['rota']}\n")
    Path("my_package.py").write_text(
        "import ozone\ndef read_rota(source, plan): plan.add(ozone.Task(source.text))"
    )
    Path("week.rota").write_text("early")
    monkeypatch.syspath_prepend(tmp_path)
    assert ozone("bounds", "week.rota", "--json").answer["activities"][0]["name"] == "early"


def test_the_tree_of_conflicts_is_the_real_one():
    line = []
    for indent, name in re.findall(r"^(\W*?)(\w+)", blocks("text")[0][1], re.MULTILINE):
        line[len(indent) // 4 :] = [getattr(package, name)]
        assert line[-1].__bases__[0] is (line[-2] if line[1:] else Exception)


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", TEXTS[page]):
        target = PAGES[page].parent / file if file else PAGES[page]
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
