"""The one way to define a command. Its arguments, help and completion all come from its usage and docstring."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from inspect import cleandoc
from typing import TYPE_CHECKING, Any

from genesis.logic.errors import GenesisError
from genesis.repl.arguments import KINDS, QUOTED, WORD, Kind

if TYPE_CHECKING:
    from genesis.repl.session import Session

Action = Callable[..., None]

_UP_TO_COMMENT = re.compile(rf"(?:(?<![^\s=])(?:{QUOTED})|(?!\s%).)*")


@dataclass(frozen=True)
class Command:
    usage: str
    action: Action

    @property
    def name(self) -> str:
        return self.usage.split()[0]

    @property
    def kinds(self) -> list[Kind]:
        return [KINDS[word.strip("[]")] for word in self.usage.split()[1:]]

    @property
    def paragraphs(self) -> list[str]:
        """The first is the summary."""
        return cleandoc(self.action.__doc__ or "").split("\n\n")

    def read(self, session: Session, text: str) -> list[Any]:
        """The values of the arguments in the rest of a line, which may end in a full stop and a comment."""
        uncommented = _UP_TO_COMMENT.match(text)
        assert uncommented is not None
        text, values = re.sub(r"(?<![./])\.$", "", uncommented[0].strip()).strip(), []
        for word, kind in zip(self.usage.split()[1:], self.kinds, strict=True):
            if found := WORD.match(text):
                given = text if kind.greedy else found[0]
                values.append(kind.read(session, given))
                text = text[len(given) :].lstrip()
            elif not word.startswith("["):
                raise GenesisError(f"{word} is missing; write {self.usage}")
        if text:
            raise GenesisError(f"unexpected {text}; write {self.usage}")
        return values


COMMANDS: dict[str, Command] = {}
ALIASES: dict[str, str] = {}


def command(usage: str, *aliases: str) -> Callable[[Action], Action]:
    """Each word of the usage after the name is one of `KINDS`, in brackets if it may be left out."""

    def define(action: Action) -> Action:
        defined = Command(usage, action)
        COMMANDS[defined.name] = defined
        ALIASES.update(dict.fromkeys(aliases, defined.name))
        return action

    return define


def command_named(name: str) -> Command | None:
    return COMMANDS.get(ALIASES.get(name, name))
