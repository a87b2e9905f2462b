import os
import shutil
import sys
from importlib.machinery import SOURCE_SUFFIXES, FileFinder, SourceFileLoader
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings

ROOT = Path(__file__).parent.parent
DATA = Path(os.environ.get("OZONE_DATA", ROOT.parent / "shared" / "data"))

QUICK = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", derandomize=True, max_examples=150, **QUICK)
settings.register_profile("raw", settings.get_profile("quick"), phases=[Phase.generate])
settings.register_profile("long", max_examples=3000, print_blob=True, **QUICK)
settings.load_profile("quick")


def pytest_addoption(parser):
    parser.addoption("--uncompiled", action="store_true", help="run the kernels as plain Python")


def pytest_configure(config):
    if config.getoption("--uncompiled"):
        for folder in {path.parent for path in (ROOT / "ozone").rglob("*.pxd")}:
            finder = FileFinder(str(folder), (SourceFileLoader, SOURCE_SUFFIXES))
            sys.path_importer_cache[str(folder)] = finder


def pytest_collection_modifyitems(config, items):
    if config.getoption("--uncompiled"):
        items[:] = [item for item in items if item.get_closest_marker("kernel")]


@pytest.fixture
def data():
    if not DATA.is_dir():
        pytest.skip("the public instances are not here; set OZONE_DATA to their folder")
    return DATA


@pytest.fixture(scope="session")
def browser():
    path = (
        os.environ.get("OZONE_CHROMIUM")
        or shutil.which("chromium")
        or shutil.which("google-chrome")
    )
    if path is None:
        pytest.skip("Chromium is not on the PATH; OZONE_CHROMIUM can name it")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", "--disable-quic"]
        )


@pytest.fixture
def page(browser):
    """An error in a script fails the test."""
    page, errors = browser.new_page(viewport={"width": 1280, "height": 720}), []
    page.set_default_timeout(15_000)
    page.on("pageerror", lambda error: errors.append(str(error)))
    yield page
    page.context.close()
    assert errors == []


@pytest.fixture(scope="session")
def server():
    from support.serving import serving

    with serving("--workers", 2, "--seconds", 20) as server:
        yield server
