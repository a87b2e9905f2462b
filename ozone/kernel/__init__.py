"""The propagation kernel: points, arcs and their bounds. It knows nothing of activities.

The modules with a `.pxd` beside them are compiled by Cython when the package is built.
"""

from ozone.kernel import _propagator
from ozone.kernel._propagator import Propagator

COMPILED = not _propagator.__file__.endswith((".py", ".pyc"))

__all__ = ["COMPILED", "Propagator"]
