import pytest
from support.samples import sample

from domains.jobshop import Operation
from ozone import FileError, load

SAMPLES = {
    "mm": (sample("small.mm"), ["1", "2", "2/1", "2/2", "3"], 6),
    "sch": (sample("small.sch"), ["0", "1", "2", "3"], 5),
    "jobshop": (sample("small.jobshop"), ["1.1", "1.2", "2.1", "2.2"], 6),
    "fjs": (sample("small.fjs"), ["1.1", "1.1/1", "1.1/2", "1.2", "1.2/1"], 7),
}


def read(folder, format, text, encoding="utf-8"):
    path = folder / f"sample.{format.upper()}"
    path.write_bytes(text.encode(encoding))
    return load(path)


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_each_format_however_it_was_saved(tmp_path, format, encoding):
    text, names, makespan = SAMPLES[format]
    plan = read(tmp_path, format, text.replace(" ", "\t").replace("\n", " \r\n\r\n"), encoding)
    assert [each.name for each in plan] == names
    assert plan.schedule().makespan == makespan


@pytest.mark.parametrize("format", SAMPLES)
def test_a_file_cut_off_at_any_field_is_refused(tmp_path, format):
    text = SAMPLES[format][0]
    for end in range(len(text.rstrip("*\n")) - 1):
        with pytest.raises(FileError):
            read(tmp_path, format, text[:end])


@pytest.mark.parametrize("format", SAMPLES)
def test_a_file_of_another_format_is_refused(tmp_path, format):
    for other in SAMPLES.keys() - {format}:
        with pytest.raises(FileError):
            read(tmp_path, format, SAMPLES[other][0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 1\n0 -3\n", "line 2: the duration of 1.1"),
        ("1 1\n1 3\n", "line 2: the machine of 1.1"),
        ("1 1\n0 2.5\n", "line 2.*whole number"),
        ("1 1\n0 3\n0 3\n", "line 3.*should end"),
        ("99999999999 1\n", "line 1.*5,000,000"),
    ],
)
def test_an_error_names_its_line(tmp_path, text, cause):
    with pytest.raises(FileError, match=cause):
        read(tmp_path, "jobshop", text)


def test_readers_build_their_domains_classes(tmp_path):
    operation = read(tmp_path, "jobshop", SAMPLES["jobshop"][0])["2.1"]
    assert isinstance(operation, Operation)
    assert (operation.job, operation.step, operation.machine.name) == (2, 1, "machine 1")
