"""What a derivation shows to be amiss in its grammar: rules that never apply or never stop, and an unsound result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from brep.elements import Element, Face
from brep.walk import face_halves, solid_faces
from genesis.derivation.stepper import Stepper
from genesis.grammar.check import Finding
from genesis.grammar.check.calls import Survey
from genesis.grammar.rules import Match, Rule, clauses_of
from genesis.inspection.idling import Idling
from genesis.inspection.soundness import bent_faces, inside_out_solids
from genesis.logic.errors import LimitError, Site
from genesis.logic.program import Clause

_MOST_REMEMBERED = 100_000  # changes to the model whose rule is kept in mind
_BENDING = ("move_vertex", "set_vertex")
_INVERTING = ("polyhedron", "invert", "move_face", "move_vertex", "set_vertex")


class Watch:
    """Follows a derivation from now on. With `stop_idling`, steps that repeat and change nothing raise an error."""

    def __init__(self, derivation: Stepper, stop_idling: bool) -> None:
        self._derivation = derivation
        # A plugin may keep a state of its own, which the model does not show.
        self._idling = Idling() if stop_idling and not derivation.grammar.plugins else None
        self._applied: set[Rule] = set()
        self._failures = Counter[Rule]()
        self._first_failure: dict[Rule, tuple[str, Site]] = {}
        self._changes: list[tuple[Rule, list[Any]]] = []
        self._remembered = 0
        self.last_failed = False
        derivation.on_attempt = self._note

    def _note(self, match: Match, draws: int, changes: list[Any] | None) -> None:
        derivation, rule = self._derivation, match.rule
        self.last_failed = changes is None
        if changes is None:
            self._failures[rule] += 1
            if rule not in self._applied and rule not in self._first_failure:
                from genesis.inspection.why import where_it_fails

                arguments = [rule.term, match.shared]
                self._first_failure[rule] = where_it_fails(derivation, rule.rhs, arguments, draws, match.constraints)
            return
        self._applied.add(rule)
        if self._remembered < _MOST_REMEMBERED:
            self._remembered += len(changes) // 3 + 1
            self._changes.append((rule, changes[::3]))
        if self._idling and self._idling.repeats(match, changes, derivation.chance.draws != match.draws):
            raise LimitError(
                f"rule {rule.name} changes nothing here, so it would match for ever; make its rhs take away "
                "what its lhs looks for, as with kill_label or set_state",
                rule.rhs.clauses[0].sentence.site,
            )

    def failed_rules(self) -> Iterator[Finding]:
        for rule, (place, site) in self._first_failure.items():
            if rule not in self._applied:
                count = self._failures[rule]
                matches = "its only match" if count == 1 else f"all {count:,} matches, the first time"
                mend = "correct that goal or, if it is a condition, move it to the lhs"
                yield Finding("warning", f"the rhs of {rule.name} failed on {matches}{place}; {mend}", site)

    def unsound_result(self, will_unite: bool) -> Iterator[Finding]:
        """Of each kind of fault, the first. Uniting gives a solid that is inside out a meaning: it subtracts."""
        model = self._derivation.model
        if not model.solids:
            initial = self._initial()
            cause = "the result has no solids; make one in `initial`, as with box([0, 0, 0], [1, 1, 1], _)"
            if self._applied and len(model.solids.slots) > 1:
                cause = "the result has no solids; the rules removed all that there were"
            rules = (rule.lhs.clauses for rule in self._derivation.grammar.rules)
            clauses = initial or next(rules, [])
            yield Finding("warning", cause, clauses[0].sentence.site if clauses else None)
        if not will_unite and (solid := next(inside_out_solids(model), None)):
            cause = (
                f"solid {solid} is inside out; the corners of each face must run counterclockwise, seen from outside"
            )
            yield Finding("warning", cause, self._origin(solid_faces(solid), _INVERTING))
        if face := next(bent_faces(model), None):
            cause = f"face {face} is bent; keep its corners in one plane, or divide it with triangulate_face/1"
            yield Finding("warning", cause, self._origin([face], _BENDING))

    def _initial(self) -> list[Clause]:
        return clauses_of(self._derivation.grammar.program.main, ("initial", 0))

    def _origin(self, faces: Iterable[Face], suspects: tuple[str, ...]) -> Site | None:
        """The likeliest goal in the rules that changed these faces or their corners, or else the last such rule."""
        if self._remembered >= _MOST_REMEMBERED:
            return None
        parts: set[Element] = {part for face in faces for half in face_halves(face) for part in (half.vertex, half)}
        rules = dict.fromkeys(rule for rule, targets in reversed(self._changes) if not parts.isdisjoint(targets))
        clauses = [clause for rule in rules for clause in rule.rhs.clauses]
        clauses += [] if self._derivation.world.inputs else self._initial()
        survey = Survey(self._derivation.grammar)
        calls = (call for clause in clauses for call in survey.calls(clause) if call.key and call.key[0] in suspects)
        return next((call.site for call in calls), clauses[0].sentence.site if clauses else None)
