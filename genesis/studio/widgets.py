"""Small helps for viser's controls."""

from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any

import viser

NONE = "(none)"


class Text:
    """Text that stays text: viser would run markdown as MDX."""

    def __init__(self, gui: viser.GuiApi, style: str = "") -> None:
        self._handle, self._style = gui.add_html(""), style

    def say(self, *paragraphs: str | tuple[str, str]) -> None:
        """A pair is a heading and what follows it."""
        parts = [
            escape(each) if isinstance(each, str) else f"<b>{escape(each[0])}</b> {escape(each[1])}"
            for each in paragraphs
            if each
        ]
        style = f"margin:0 .75em .5em;font-size:.8em;white-space:pre-wrap;overflow-wrap:anywhere;{self._style}"
        update(self._handle, content="".join(f'<div style="{style}">{part}</div>' for part in parts))


def update(handle: Any, **properties: Any) -> None:
    for name, value in properties.items():
        if getattr(handle, name) != value:
            setattr(handle, name, value)


def offer(dropdown: Any, options: Sequence[str], value: str | None = None) -> None:
    update(dropdown, options=tuple(options) or (NONE,), disabled=not options)
    if value in options:
        update(dropdown, value=value)


def on_change(handle: Any, action: Callable[[Any], object]) -> None:
    """Only for what the user does; viser also reports the values that the server sets."""
    handle.on_update(lambda event: event.client_id is None or action(handle.value))


def buttons(gui: viser.GuiApi, label: str, actions: Mapping[str, Callable[[], object]]) -> Any:
    group = gui.add_button_group(label, list(actions))

    async def press(_: object) -> None:  # in the server's own thread, before the next press can change the value
        actions[group.value]()

    group.on_click(press)
    return group
