import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def run(folder, script):
    (folder / "script.py").write_text(script)
    return subprocess.run(
        [sys.executable, folder / "script.py"],
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
    )


@pytest.mark.parametrize("own", ["relations.py", "conflicts.py", "relations/__init__.py"])
def test_a_file_that_hides_a_package_is_named(own, tmp_path):
    (tmp_path / own).parent.mkdir(exist_ok=True)
    (tmp_path / own).write_text("from ozone import Relation\n")
    name = own.split("/")[0]
    for script in ("import ozone", f"import {name.removesuffix('.py')}"):
        last = run(tmp_path, script).stderr.splitlines()[-1]
        assert last.startswith(f"ImportError: {tmp_path / name} shadows Ozone's own package")


def test_beside_a_users_domains_only_their_formats_are_refused(tmp_path):
    (tmp_path / "domains.py").touch()
    outcome = run(tmp_path, "import ozone; print(ozone.Plan()); ozone.save(ozone.Plan(), 'a.csv')")
    assert outcome.stdout == "<Plan of 0 activities and 0 relations>\n"
    assert f"UserWarning: {tmp_path / 'domains.py'} shadows" in outcome.stderr
    assert "domains.py shadows Ozone's own package 'domains'" in outcome.stderr.splitlines()[-1]
