import re
from random import Random

import pytest
from hypothesis import settings
from support import fuzzing
from support.samples import sample

from ozone import FileError
from ozone.calendars import closures_in


@pytest.mark.parametrize("seed", fuzzing.SEEDS, ids=lambda path: path.name)
def test_a_damaged_file_gets_an_answer_or_a_clear_error(seed, tmp_path):
    random, path, refused = Random(0), tmp_path / seed.name, 0
    for _ in range(settings.default.max_examples // 6):
        path.write_bytes(fuzzing.damaged(seed.read_bytes(), random))
        refused += not fuzzing.read(path)
    assert refused


@pytest.mark.parametrize("seed", fuzzing.SEEDS, ids=lambda path: path.name)
def test_the_whole_file_is_read(seed, tmp_path):
    (path := tmp_path / seed.name).write_bytes(seed.read_bytes())
    assert fuzzing.read(path)


@pytest.mark.parametrize("name", ["DTSTART", "DTEND", "UID"])
def test_an_event_with_a_part_twice_is_refused(name, tmp_path):
    text = sample("closures.ics")
    (path := tmp_path / "a.ics").write_text(re.sub(f"({name}.*\n)", r"\1\1", text, count=1))
    with pytest.raises(FileError, match=f"'Stocktaking': it has {name} twice"):
        closures_in(path)
