"""Compiles every .pyx file in the package; the rest of the build is in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

JOBS = os.cpu_count() or 1
# Text bytes index tables and are compared with ranges, so char is unsigned on every platform.
FLAGS = ["-O2", "-g0", "-funsigned-char", "-fno-plt", "-Wno-unused-function", "-Wno-sign-compare"]
# The helpers in .pxd files are tiny but for their error paths, which mislead the compiler.
FLAGS.append("-DCYTHON_INLINE=inline __attribute__((always_inline))")
# Copying a small struct as one vector, just after its fields were stored, stalls the processor.
FLAGS.append("-fno-tree-slp-vectorize")
DIRECTIVES = {"language_level": 3, "cdivision": True, "auto_pickle": False, "binding": False}


def extension(source: Path) -> Extension:
    return Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        include_dirs=["tagfmt/io"],
        depends=["tagfmt/io/simd.h"],
        extra_compile_args=FLAGS,
    )


if __name__ == "__main__":
    setup(
        ext_modules=cythonize(
            [extension(source) for source in sorted(Path("tagfmt").rglob("*.pyx"))],
            build_dir="build/cython",
            compiler_directives=DIRECTIVES,
            nthreads=JOBS,
        ),
        options={"build_ext": {"parallel": JOBS}},
    )
