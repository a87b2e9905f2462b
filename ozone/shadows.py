"""Ozone's packages have plain names, which a user's own file may hide. Imported before them."""

import os
import warnings
from importlib.util import find_spec

INSTALLED_IN = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))


def shadow_of(package: str) -> str | None:
    """What to tell the user, if importing it would find something else than ours."""
    spec = find_spec(package)
    if spec is None:
        return None
    found = next(iter(spec.submodule_search_locations or ()), spec.origin or package)
    if os.path.dirname(os.path.realpath(found)) == INSTALLED_IN:
        return None
    return f"{found} shadows Ozone's own package {package!r}; rename it, or move it into a package"


if message := shadow_of("conflicts") or shadow_of("relations"):
    raise ImportError(message)
if message := shadow_of("domains"):
    # All else works without the domains, but for the formats that they read and write.
    warnings.warn(message, stacklevel=1)
