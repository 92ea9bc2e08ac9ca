"""libigl's exact Booleans, loaded without the rest of libigl."""

import sys
from contextlib import suppress
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from os.path import join
from types import ModuleType

_PACKAGE = "igl.copyleft.cgal"
_EXTENSION = f"{_PACKAGE}.pyigl_copyleft_cgal"


def cgal() -> ModuleType:
    """The functions of `igl.copyleft.cgal`.

    Importing `igl` imports `scipy.sparse`, which they do not need, and which takes longer than most Booleans. So their
    extension is loaded alone, under its own name, where a later import of the package will find it. If that cannot be
    done, the package is imported as usual.
    """
    if _EXTENSION not in sys.modules and (igl := find_spec("igl")):
        folders = [join(folder, "copyleft", "cgal") for folder in igl.submodule_search_locations or ()]
        if (spec := PathFinder.find_spec(_EXTENSION, folders)) and spec.loader:
            with suppress(ImportError):
                spec.loader.exec_module(extension := module_from_spec(spec))
                sys.modules[_EXTENSION] = extension
    return sys.modules.get(_EXTENSION) or import_module(_PACKAGE)
