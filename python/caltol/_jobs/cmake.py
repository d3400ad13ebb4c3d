"""Where the wheel keeps the C and C++ libraries."""

from pathlib import Path

from .. import _core

_LIBRARIES = Path(_core.__file__).parent / "lib"


def get_cmake_dir() -> str:
    """Return the folder that holds caltol's CMake package.

    Give it to CMake as ``-Dcaltol_DIR=...``; then ``find_package(caltol)`` provides the targets
    ``caltol::caltol`` and ``caltol::c``.
    """
    return str(_LIBRARIES / "cmake" / "caltol")


def get_library() -> str:
    """Return the path of the shared library that has the C interface.

    Its header is ``include/caltol/caltol.h``, beside the library's folder.
    """
    for path in _LIBRARIES.glob("*caltol_c.*"):
        if path.suffix in (".so", ".dylib", ".dll"):
            return str(path)
    raise FileNotFoundError(f"this build of caltol has no C library in {_LIBRARIES}")
