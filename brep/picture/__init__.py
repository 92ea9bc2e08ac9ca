"""Pictures of solids, by ray casting: no display is needed. The renderer loads on use; `options` loads none of it."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from brep.picture.camera import Camera
    from brep.picture.rendering import frame, render
    from brep.picture.scene import Scene
    from brep.picture.sheet import contact_sheet

__all__ = ["Camera", "Scene", "contact_sheet", "frame", "render"]

_MODULES = {"Camera": "camera", "Scene": "scene", "contact_sheet": "sheet", "frame": "rendering", "render": "rendering"}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
