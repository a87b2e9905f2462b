import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest
from support.plans import chain

from ozone import Clock, FileError, Plan, save
from ozone.files import text

OLD = b"the old file"


@pytest.mark.parametrize("ending", ["json", "toml", "csv", "xlsx", "xml", "ics", "svg", "html"])
def test_a_disk_that_fills_up_leaves_the_old_file(ending, tmp_path):
    resource = pytest.importorskip("resource")
    plan = chain(*[60] * 30, plan=Plan(clock=Clock("2027-01-04", "minute")))[0]
    save(plan, path := tmp_path / f"plan.{ending}")  # which also imports all that it needs
    path.write_bytes(OLD)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        with pytest.raises(FileError, match="cannot be written: file too large"):
            save(plan, path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert ([*tmp_path.iterdir()], path.read_bytes()) == ([path], OLD)


def is_interrupted(plan, path, last):
    lines = count()

    def trace(frame, event, _):
        if event == "line" and frame.f_code.co_filename == text.__file__ and next(lines) == last:
            raise KeyboardInterrupt
        return trace

    sys.settrace(trace)
    try:
        save(plan, path)
    except KeyboardInterrupt:
        return True
    return False


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_ctrl_c_at_any_line_of_a_save_leaves_a_whole_file(tmp_path):
    plan, path, found = chain(1, 2)[0], tmp_path / "plan.json", set()
    for last in count():
        path.write_bytes(OLD)
        with ThreadPoolExecutor(1) as pool:  # so that the tracing ends with its thread
            if not pool.submit(is_interrupted, plan, path, last).result():
                break
        found.add(path.read_bytes())
    assert found == {OLD, path.read_bytes()}
