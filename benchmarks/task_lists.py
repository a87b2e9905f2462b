"""Task lists and Microsoft Project's XML: from the file to its dates, and the chart of them.

python benchmarks/task_lists.py

Each time is the least of three: from the file to a report of all its dates, and for the whole of
`ozone bounds FILE --json`, whose peak memory is given too.

Tasks come twenty to a summary; each has a resource, and follows two of
the fifty before it, a third of the links with a lag.
"""

import gc
import os
import shutil
import subprocess
import sys
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from time import perf_counter

from domains.project import ProjectXML, TaskList
from ozone.files import Source

START = ("--start", "2027-01-04")
SCROLLING = """() => {
    const times = [];
    for (let step = 0; step < 200; step++) {
        const began = performance.now();
        gantt.view.scrollTop = step * 1100;
        gantt.draw();
        gantt.canvas.getContext("2d").getImageData(0, 0, 1, 1);
        times.push(performance.now() - began);
    }
    return times.sort((a, b) => a - b);
}"""


def task_list(count: int) -> str:
    random, lines = Random(0), ["ID,Name,Outline Level,Duration,Predecessors,Resource Names"]
    for number in range(1, count + 1):
        if number % 20 == 1:
            lines.append(f"{number},Phase {number},1,,,")
            continue
        earlier = [each for each in range(max(2, number - 50), number) if each % 20 != 1]
        links = (
            f"{each}{random.choice(['', '', '', '', 'FS+1d', 'SS+50%'])}"
            for each in random.sample(earlier, min(2, len(earlier)))
        )
        terms = f"{random.randint(1, 5)}d,{';'.join(links)},Crew {random.randrange(40)}"
        lines.append(f"{number},Task {number},2,{terms}")
    return "\n".join(lines)


def run(*arguments: object) -> tuple[float, float]:
    """Seconds and MiB."""
    began, command = perf_counter(), [sys.executable, "-m", "ozone", *map(str, arguments)]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        raise SystemExit(f"{command} failed")
    return perf_counter() - began, usage.ru_maxrss / 1024


def to_dates(path: Path) -> float:
    gc.disable()  # as the command does
    began, read = perf_counter(), TaskList if path.suffix == ".csv" else ProjectXML
    read(Source.open(path), start=START[1]).report()
    return perf_counter() - began


def chart(source: Path, chromium: str) -> None:
    from playwright.sync_api import sync_playwright

    run("bounds", source, *START, "--gantt", out := source.with_suffix(".html"))
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        began = perf_counter()
        page.goto(out.as_uri())
        opening, times = perf_counter() - began, page.evaluate(SCROLLING)
    print(
        f"its chart opens in {opening:.2f} s; "
        f"a frame takes {times[100]:.1f} ms, at most {times[-1]:.1f}"
    )


def main(folder: Path) -> None:
    for count in (10_000, 100_000):
        (folder / f"{count}.csv").write_text(task_list(count))
        run("convert", folder / f"{count}.csv", folder / f"{count}.xml", *START)
    for ending in ("csv", "xml"):
        small, large = (
            min(run("bounds", folder / f"{count}.{ending}", *START, "--json") for _ in range(3))
            for count in (10_000, 100_000)
        )
        dates = min(to_dates(folder / f"10000.{ending}") for _ in range(3))
        print(
            f"{ending}: 10,000 tasks to dates {dates:.2f} s; "
            f"the command {small[0]:.2f} s and {small[1]:.0f} MiB; 100,000 take "
            f"{large[0] / small[0]:.1f} times as long "
            f"and {large[1] / small[1]:.1f} times the memory"
        )
    if chromium := shutil.which("chromium"):
        chart(folder / "10000.csv", chromium)


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        main(Path(name))
