from random import Random

import pytest
from hypothesis import settings
from support import fuzzing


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
