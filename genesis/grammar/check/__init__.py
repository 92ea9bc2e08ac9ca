"""Mistakes that can be found in a grammar without running it."""

from __future__ import annotations

from pathlib import Path

from genesis.grammar.check.calls import Survey
from genesis.grammar.check.finding import Finding
from genesis.grammar.grammar import Grammar
from genesis.logic import cache
from genesis.logic.errors import GenesisError

__all__ = ["Finding", "check", "sure_findings"]


def check(grammar: Grammar | str | Path) -> list[Finding]:
    """The findings for a grammar, a file or a shipped name, in file order. A file that does not load has one."""
    if not isinstance(grammar, Grammar):
        try:
            grammar = Grammar.load(grammar)
        except GenesisError as error:
            return [Finding("error", error.cause, error.site)]
    return _findings(Survey(grammar))


def sure_findings(grammar: Grammar, has_input: bool) -> list[Finding]:
    """Those that can hardly be meant. An input may bring any label."""
    key = f"sound {grammar.program.digest} {has_input}"
    if grammar.program.digest and cache.fetch(key):
        return []
    found = [finding for finding in _findings(Survey(grammar, has_input)) if finding.sure]
    if grammar.program.digest and not found:
        cache.store(key, True)
    return found


def _findings(survey: Survey) -> list[Finding]:
    from genesis.grammar.check.every_kind import KINDS  # `run` seldom needs them twice

    found = [finding for kind in KINDS for finding in kind(survey)]
    explained = {finding.position for finding in found if finding.symptom}
    found = [finding for finding in found if finding.sure or finding.symptom or finding.position not in explained]
    # A file that is included twice is reported once.
    distinct = {(finding.position, finding.cause): finding for finding in found}
    return sorted(distinct.values(), key=lambda finding: finding.position)
