"""The service on loopback: small plans beside a long search, and a drag in the workbench.

python benchmarks/service.py

Four clients ask for the bounds of a plan of ten activities, each again as soon as it is answered.
They run on the same cores as the server. A drag is timed in Chromium, from the pointer's event to
the chart having been drawn, on a plan of 1,000 activities of which the first is dragged.
"""

import json
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from random import Random
from statistics import median, quantiles
from time import perf_counter, sleep
from typing import Any

SECONDS = 5
DRAGGING = """async ({ gantt }) => {
    const { left, top } = gantt.stage.getBoundingClientRect(), times = [], draw = gantt.draw;
    const [start, finish] = gantt.chart.rows[0].span;
    const x = left + gantt.x((start + finish) / 2) - 3, clientY = top + gantt.y(0);
    gantt.stage.setPointerCapture = () => {};
    gantt.stage.onpointerdown({ button: 0, clientX: x, clientY });
    for (let step = 1; step <= 100; step++) {
        const began = performance.now();
        await new Promise((resolve) => {
            gantt.draw = () => resolve(draw.call(gantt));
            gantt.stage.onpointermove({ clientX: x + 3 * step, clientY });
        });
        times.push(performance.now() - began);
        await new Promise(requestAnimationFrame);
    }
    return times;
}"""


def plan_of(count: int, capacity: int = 0) -> bytes:
    random = Random(0)
    activities: list[dict[str, Any]] = [
        {"name": str(at), "duration": random.randint(1, 9)} for at in range(count)
    ]
    for entry in activities if capacity else ():
        entry["uses"] = {name: random.randint(1, 6) for name in "abc"}
    relations = [
        {"from": str(other), "to": str(at)}
        for at in range(0 if capacity else count)
        for other in random.sample(range(max(0, at - 20), at), min(at, 2))
    ]
    resources = [{"name": name, "capacity": capacity} for name in "abc" if capacity]
    tree = {"format": "ozone-plan/1", "activities": activities, "relations": relations}
    return json.dumps(tree | {"resources": resources}).encode()


def client(port: int, route: str, body: bytes, seconds: float) -> list[float]:
    connection, times, began = HTTPConnection("127.0.0.1", port), [], perf_counter()
    while (asked := perf_counter()) < began + seconds:
        connection.request("POST", route, body)
        if (response := connection.getresponse()).status != 200:
            raise SystemExit(response.read())
        response.read()
        times.append(perf_counter() - asked)
    return times


def load(port: int, title: str) -> None:
    with ThreadPoolExecutor(4) as threads:
        asking = [threads.submit(client, port, "/bounds", plan_of(10), SECONDS) for _ in range(4)]
        times = [time for each in asking for time in each.result()]
    slow = quantiles(times, n=100)[98]
    print(
        f"{title}: {len(times) / SECONDS:.0f} a second; "
        f"median {1000 * median(times):.0f} ms, 99th percentile {1000 * slow:.0f}"
    )


def drag(port: int, chromium: str) -> None:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.goto(f"http://127.0.0.1:{port}/")
        page.get_by_text("mix rye").first.wait_for()
        page.get_by_role("tab", name="Gantt").click()
        file: Any = {"name": "a.json", "mimeType": "application/json", "buffer": plan_of(1000)}
        page.set_input_files("#file", file)
        page.wait_for_function(
            "() => document.getElementById('gantt').gantt.chart.rows.length > 999"
        )
        times = page.locator("#gantt").evaluate(DRAGGING)
    print(f"a drag: median {median(times):.0f} ms, at most {max(times):.0f}")


def main() -> None:
    command = [sys.executable, "-m", "ozone", "serve", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            line = server.stderr.readline() if server.stderr else ""
            port = int(re.findall(r":([0-9]+)/", line)[0])
            sleep(SECONDS)
            load(port, "idle")
            with ThreadPoolExecutor(1) as thread:
                search = thread.submit(
                    client, port, f"/schedule?time_limit={SECONDS + 2}", plan_of(120, 10), 0.1
                )
                load(port, "beside a search")
                if search.done():
                    raise SystemExit("the search ended too soon")
            if chromium := shutil.which("chromium"):
                drag(port, chromium)
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
