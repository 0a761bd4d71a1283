"""A second copy of the package, compiled with sanitizers from the ordinary build's C file."""

import os
import subprocess
import sysconfig
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import setup
from fuzz import BUILD, CHECKOUT, COVERAGE_LIBRARY

_PACKAGE = CHECKOUT / "tagfmt"
_UNCHECKED = 'cold, optimize("O0"), no_sanitize("address", "undefined"), no_sanitize_coverage'
_FLAGS = [
    # Forced inlining multiplies the code to instrument.
    *(flag for flag in setup.FLAGS if "always_inline" not in flag),
    *("-O1", "-g1", "-w", "-DNDEBUG", "-fno-omit-frame-pointer"),
    *("-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"),
    "-fsanitize-coverage=trace-pc",
    # Cython marks its module set-up with this. It is much of the code and sees no input.
    f"-DCYTHON_SMALL_CODE=__attribute__(({_UNCHECKED}))",
    f"-I{sysconfig.get_path('include')}",
    *(f"-I{CHECKOUT / each}" for each in setup.INCLUDED),
]


def build() -> None:
    """Bring build/fuzz up to date."""
    links = {_mirrored(source): source for source in _PACKAGE.rglob("*.py")}
    links[_mirrored(_PACKAGE / "__init__.pyi")] = _PACKAGE / "__init__.pyi"
    for leftover in {*_mirrored(_PACKAGE).rglob("*.py")} - {*links}:
        leftover.unlink()
    for link, source in links.items():
        link.parent.mkdir(parents=True, exist_ok=True)
        if not link.is_symlink():
            link.symlink_to(os.path.relpath(source, link.parent))
    module = Path(*setup.MODULE.split("."))
    jobs = [(BUILD / f"{module}.so", CHECKOUT / setup.LINKED / f"{module}.c", _FLAGS)]
    jobs.append((COVERAGE_LIBRARY, CHECKOUT / "fuzz" / "coverage.c", ["-O2"]))
    _compile_all([job for job in jobs if _is_stale(*job[:2])])


def environment(is_replay: bool) -> dict[str, str]:
    """For a Python that is started in build/fuzz, and so imports that copy."""
    runtime = subprocess.check_output(["gcc", "-print-file-name=libasan.so"], text=True).strip()
    # Recording who allocated each block slows Python severalfold, so only a replay does.
    history = "malloc_context_size=30" if is_replay else "malloc_context_size=0"
    limits = "max_allocation_size_mb=1024:hard_rss_limit_mb=2048:quarantine_size_mb=32"
    return {
        **os.environ,
        "LD_PRELOAD": f"{runtime}:{COVERAGE_LIBRARY}",
        "ASAN_OPTIONS": f"detect_leaks=0:handle_abort=1:{limits}:{history}",
        "UBSAN_OPTIONS": "print_stacktrace=1",
        "PYTHONMALLOC": "malloc",
        "PYTHONHASHSEED": "0",
        "PYTHONPATH": str(CHECKOUT),
    }


def _mirrored(path: Path) -> Path:
    return BUILD / path.relative_to(CHECKOUT)


def _is_stale(library: Path, source: Path) -> bool:
    inputs = (source, Path(__file__), Path(setup.__file__), *_PACKAGE.rglob("*.h"))
    return not library.exists() or library.stat().st_mtime < max(map(os.path.getmtime, inputs))


def _compile_all(jobs: list[tuple[Path, Path, list[str]]]) -> None:
    started = time.monotonic()
    commands = (["gcc", "-shared", "-fPIC", *flags, c, "-o", library] for library, c, flags in jobs)
    with ThreadPoolExecutor() as pool:
        list(pool.map(subprocess.check_call, commands))
    if jobs:
        print(f"compiled {len(jobs)} files in {time.monotonic() - started:.0f} s", flush=True)
