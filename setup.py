"""Build the kernels. SKANALOGOUS_SANITIZE=1 adds bounds checks, ASan and UBSan."""

import multiprocessing
import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

KERNELS = Path("skanalogous", "_kernels")
SANITIZE = os.environ.get("SKANALOGOUS_SANITIZE") == "1"
BUILD = "build/sanitized" if SANITIZE else "build/cython"
# Cython generates this module, so that its memoryview code is compiled once and not per kernel.
SHARED = "_cython_shared"
# Cython translates in several processes, which would run this file again unless they are forked.
FORKS = multiprocessing.get_all_start_methods()[0] == "fork"

link_flags: list[str] = []
if sys.platform == "win32":
    flags = ["/O2", "/std:c++17"]
else:
    # Without fused multiply-add, a distance has the same bits on every processor.
    flags = ["-std=c++17", "-ffp-contract=off"]
    if SANITIZE:
        link_flags = ["-fsanitize=address,undefined", "-fno-sanitize-recover=undefined"]
        flags += ["-O1", "-g1", "-fno-wrapv", "-D_GLIBCXX_ASSERTIONS", *link_flags]
    else:
        flags += ["-O3", "-g0", "-fno-math-errno"]

extensions = [
    Extension(
        f"skanalogous._kernels.{source.stem}",
        [source.as_posix()],
        include_dirs=[KERNELS.as_posix()],
        depends=[header.as_posix() for header in KERNELS.glob("*.h")],
        # Cython 3.3 fails if the shared module names a language; its suffix says C++.
        language=None if source.stem == SHARED else "c++",
        extra_compile_args=flags,
        extra_link_args=link_flags,
    )
    for source in [*sorted(KERNELS.glob("*.pyx")), Path(BUILD, f"{SHARED}.cpp")]
]

Path(BUILD).mkdir(parents=True, exist_ok=True)
setup(
    ext_modules=cythonize(
        extensions,
        build_dir=BUILD,
        nthreads=min(os.cpu_count() or 1, 8) if FORKS else 0,
        shared_utility_qualified_name=f"skanalogous._kernels.{SHARED}",
        compiler_directives={
            "language_level": 3,
            "boundscheck": SANITIZE,
            "initializedcheck": SANITIZE,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
