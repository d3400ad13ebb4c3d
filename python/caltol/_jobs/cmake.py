"""Where the wheel keeps the C++ library."""

from .. import _core


def get_cmake_dir() -> str:
    """Return the folder that holds caltol's CMake package.

    Give it to CMake as ``-Dcaltol_DIR=...``; then ``find_package(caltol)`` provides the target
    ``caltol::caltol``.
    """
    from pathlib import Path

    return str(Path(_core.__file__).parent / "lib" / "cmake" / "caltol")
