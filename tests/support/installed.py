"""Run by `scripts/check-install` on an installed Ozone: the extras that need a server."""

import json
from urllib.request import urlopen

from distributed import Client
from serving import serving

from ozone import load

PAGES = ["", "static/vendor/cytoscape.min.js", "static/gantt/gantt.js", "workbench/start"]
PLAN = b'{"format": "ozone-plan/1", "activities": [{"name": "a", "duration": 2}]}'

if __name__ == "__main__":
    with Client(processes=False, dashboard_address=None) as client:
        assert load("house.toml").risk(10, executor=client.get_executor(pure=False)).runs == 10
    with serving("--workers", 2) as server:
        assert all(urlopen(f"{server.url}/{page}").read() for page in PAGES)
        assert json.load(urlopen(f"{server.url}/bounds", PLAN))["earliest_finish"] == 2
    print("The extras work.")
