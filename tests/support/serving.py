"""The real server, on loopback."""

import re
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple


class Server(NamedTuple):
    url: str
    pid: int

    def workers(self):
        children = Path(f"/proc/{self.pid}/task/{self.pid}/children").read_text().split()
        return {
            int(each)
            for each in children
            if b"spawn_main" in Path(f"/proc/{each}/cmdline").read_bytes()
        }


@contextmanager
def serving(*options):
    command = [sys.executable, "-m", "ozone", "serve", "--port", "0", *map(str, options)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield Server(re.search(r"http://\S+(?=/)", process.stderr.readline())[0], process.pid)
        finally:
            process.send_signal(signal.SIGINT)
            log = process.communicate(timeout=20)[1]
    assert "Traceback" not in log, log
