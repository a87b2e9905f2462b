"""Compile each module that has a `.pxd` beside it. Without a C compiler they run as Python."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CHECKED = os.environ.get("OZONE_CHECKED_BUILD") == "1"


class AllOrNothing(build_ext):
    """Compiled modules call each other at C level, so a partial build must not be installed."""

    def run(self):
        try:
            super().run()
        except Exception as error:  # compilers fail in many ways
            self.warn(f"the kernel stays uncompiled: {error}")
            for extension in self.extensions:
                Path(self.get_ext_fullpath(extension.name)).unlink(missing_ok=True)
            self.extensions = []


sources = sorted(path.with_suffix(".py") for path in Path("ozone").rglob("*.pxd"))
extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        extra_compile_args=[] if os.name == "nt" else ["-O2", "-g0"],
    )
    for source in sources
]
# One copy of Cython's support code for all the modules, which halves the time to build.
SUPPORT = "ozone.kernel._cython"
extensions.append(Extension(SUPPORT, []))

setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build/checked" if CHECKED else "build/cython",
        shared_utility_qualified_name=SUPPORT,
        compiler_directives={
            "language_level": 3,
            "annotation_typing": False,
            "infer_types": True,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
    cmdclass={"build_ext": AllOrNothing},
    options={"build_ext": {"parallel": os.cpu_count()}},
)
