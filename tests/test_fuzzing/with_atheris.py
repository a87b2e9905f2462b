"""Fuzz the parsers and the kernels, guided by coverage. It needs `pip install atheris`.

    python tests/test_fuzzing/with_atheris.py FOLDER ENDING... [-max_total_time=60]

The ending `calls` fuzzes the kernels, through calls of the public interface. The smallest file that
shows each fault is left in FOLDER. Build with OZONE_CHECKED_BUILD=1 to have every index checked.
"""

import signal
import sys
import traceback
from importlib import import_module
from pathlib import Path
from random import Random

import atheris

sys.path.insert(0, str(Path(__file__).parents[1]))
# Left open, since many modules are imported on first use.
atheris.instrument_imports(include=["ozone", "relations", "domains"]).__enter__()
fuzzing = import_module("support.fuzzing")

PATIENCE = 20  # seconds for one file

folder = Path(sys.argv[1])
endings = [each for each in sys.argv[2:] if each[0] != "-"]


def mutate(data, most, seed):
    """The first byte picks the format."""
    random = Random(seed)
    is_text = seed % 4 and endings != ["calls"]
    rest = fuzzing.damaged(data[1:], random) if is_text else atheris.Mutate(data[1:], most - 1)
    return (data[:1] + rest)[:most]


def too_slow(*_):
    raise TimeoutError


def try_one(data):
    path = folder / f"input.{endings[sum(data[:1]) % len(endings)]}"
    path.write_bytes(data[1:])
    signal.signal(signal.SIGPROF, too_slow)
    signal.setitimer(signal.ITIMER_PROF, PATIENCE)
    try:
        fuzzing.read(path)
    except Exception as error:
        last = traceback.extract_tb(error.__traceback__)[-1]
        kept = path.with_stem(f"{type(error).__name__}-{last.name}-{last.lineno}")
        if not kept.exists() or len(data) < kept.stat().st_size:
            kept.write_bytes(data[1:])
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


(corpus := folder / "corpus").mkdir(parents=True, exist_ok=True)
for each in fuzzing.SEEDS:
    if each.suffix[1:] in endings:
        (corpus / each.name).write_bytes(
            bytes([endings.index(each.suffix[1:])]) + each.read_bytes()
        )
for seed in range(200 * ("calls" in endings)):
    (corpus / str(seed)).write_bytes(bytes([endings.index("calls")]) + Random(seed).randbytes(240))
flags = ["-max_len=20000", *(each for each in sys.argv[2:] if each[0] == "-")]
atheris.Setup([sys.argv[0], str(corpus), *flags], try_one, custom_mutator=mutate)
atheris.Fuzz()
