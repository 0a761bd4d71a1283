"""Links all the Cython sources into one extension module; the rest is in pyproject.toml.

Each .pyx file is a module in its own right, with its own cimports, and `make lint` checks it as
one. But compiled apart they would each repeat Cython's boilerplate, which triples the build time,
and call each other through pointers, so that nothing is inlined. So here they are included in one
file, without their cimports. The price is that no two of them may define the same name.
"""

import os
import re
import sys
import sysconfig
from graphlib import TopologicalSorter
from pathlib import Path

from setuptools import Extension, find_packages, setup

MODULE = "tagfmt._compiled"
LINKED = Path("build/linked")
# Text bytes index tables and are compared with ranges, so char is unsigned on every platform.
FLAGS = ["-O2", "-g0", "-funsigned-char", "-fno-plt"]
FLAGS += ["-Wno-unused-function", "-Wno-unused-const-variable", "-Wno-sign-compare"]
# The helpers in .pxd files are tiny but for their error paths, which mislead the compiler.
FLAGS.append("-DCYTHON_INLINE=inline __attribute__((always_inline))")
# Copying a small struct as one vector, just after its fields were stored, stalls the processor.
FLAGS.append("-fno-tree-slp-vectorize")
# On ARM a product and a sum would be fused and rounded once, so results would differ from x86's.
FLAGS.append("-ffp-contract=off")
# So one wheel serves every later Python. The stable ABI has had buffers since 3.11.
IS_STABLE = sys.version_info >= (3, 11) and not sysconfig.get_config_var("Py_GIL_DISABLED")
if IS_STABLE:
    FLAGS.append("-DPy_LIMITED_API=0x030B0000")
HEADERS = sorted(map(os.fspath, Path("tagfmt").rglob("*.h")))
INCLUDED = sorted({os.path.dirname(each) for each in HEADERS})
DIRECTIVES = {"language_level": 3, "cdivision": True, "auto_pickle": False, "binding": False}

CIMPORT = re.compile(r"^from (tagfmt[\w.]*) cimport (?:\([^)]*\)|.*)", re.MULTILINE)
_DEFINITION = re.compile(
    r"^(?:cdef|cpdef|ctypedef|def) (?!extern)(?:[\w*]+ )*?(\w+)(?=[(\[:]| =|$)(?<!enum)", re.M
)


def module_of(source: Path) -> str:
    return ".".join(source.with_suffix("").parts)


def sources() -> list[Path]:
    """Each after those whose declarations it needs."""
    found = sorted(Path("tagfmt").rglob("*.p[xy][dx]"))
    needs: dict[str, list[str]] = {module_of(each): [] for each in found}
    for each in found:
        needs[module_of(each)] += CIMPORT.findall(each.read_text())
    order = list(TopologicalSorter(needs).static_order())
    return sorted(found, key=lambda each: order.index(module_of(each)))


def check_names_apart(found: list[Path]) -> None:
    """Cython lets some second definitions pass, and quietly uses one of the two."""
    homes: dict[str, Path] = {}
    for source in found:
        for name in _DEFINITION.findall(source.read_text()):
            if module_of(homes.setdefault(name, source)) != module_of(source):
                raise SystemExit(f"{source} and {homes[name]} both define {name}; rename one")


def write(path: Path, text: str) -> None:
    """Only if it differs, so that an unchanged build is not repeated."""
    if not path.exists() or path.read_text() != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)


def link() -> Path:
    """Errors name the copies made here, which have the sources' own paths and line numbers."""
    found = sources()
    check_names_apart(found)
    for source in found:
        text = CIMPORT.sub(lambda match: "\n" * match[0].count("\n"), source.read_text())
        write(LINKED / f"{source}.pxi", text)
    includes = {
        suffix: "".join(f'include "{each}.pxi"\n' for each in found if each.suffix == suffix)
        for suffix in (".pxd", ".pyx")
    }
    # Python code imports a source by its own name, as its .pyi describes it.
    names = [module_of(each) for each in found if each.with_suffix(".pyi").exists()]
    aliases = f"import sys\nsys.modules.update(dict.fromkeys({names}, sys.modules[__name__]))\n"
    main = LINKED.joinpath(*MODULE.split(".")).with_suffix(".pyx")
    write(main.with_name("__init__.py"), "")
    write(main.with_suffix(".pxd"), includes[".pxd"])
    write(main, includes[".pyx"] + aliases)
    return main


if __name__ == "__main__":
    from Cython.Build import cythonize

    extension = Extension(
        MODULE,
        [os.fspath(link())],
        include_dirs=INCLUDED,
        depends=HEADERS,
        extra_compile_args=FLAGS,
        py_limited_api=IS_STABLE,
    )
    setup(
        packages=[*find_packages(include=["tagfmt", "tagfmt.*"]), "tagfmt_cli"],
        options={"bdist_wheel": {"py_limited_api": "cp311"}} if IS_STABLE else {},
        ext_modules=cythonize(
            [extension], include_path=[os.fspath(LINKED)], compiler_directives=DIRECTIVES
        ),
    )
