"""The kinds of mistake that are looked for."""

from genesis.grammar.check.clauses import clause_findings
from genesis.grammar.check.labels import label_findings
from genesis.grammar.check.names import name_findings
from genesis.grammar.check.operations import operation_findings
from genesis.grammar.check.rules import rule_findings
from genesis.grammar.check.states import state_findings
from genesis.grammar.check.values import value_findings

KINDS = (
    value_findings,
    name_findings,
    label_findings,
    operation_findings,
    clause_findings,
    rule_findings,
    state_findings,
)
