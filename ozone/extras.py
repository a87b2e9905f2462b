"""The optional parts, and what to say when one is not installed."""

from importlib.util import find_spec

from conflicts import UsageError

MODULES = {
    "cluster": ("distributed",),
    "exact": ("ortools",),
    "web": ("fastapi", "uvicorn"),
}


def require(extra: str, purpose: str) -> None:
    if not all(map(find_spec, MODULES[extra])):
        raise UsageError(f'{purpose} needs an extra: pip install "ozone-scheduling[{extra}]"')
