"""`shape_rule(Name, BeforeFile, AfterFile, Kind)`, a rule drawn as two models, as `lhs/3` and `rhs/2`."""

from dataclasses import replace

from brep.errors import ModelError
from genesis.logic.errors import GenesisError
from genesis.logic.loader import LoadedProgram
from genesis.logic.syntax.reader import Sentence
from genesis.logic.terms import Ref, is_compound, make_list, subterms
from genesis.relations.drawn.assets import asset_text, is_model_file, read_ahead
from genesis.relations.drawn.predicates import checked_kind


def drawn_rule(sentence: Sentence, program: LoadedProgram) -> list[Sentence]:
    """The two clauses, if the sentence is such a rule. Further arguments give a body the solids and the matrix."""
    head, condition = sentence.term[1:] if is_compound(sentence.term, ":-", 2) else (sentence.term, "true")
    if not (type(head) is tuple and head[0] == "shape_rule" and 5 <= len(head) <= 7 and type(head[2]) is str):
        return []
    _, name, before, after, kind, solids, matrix = (*head, Ref(), Ref())[:7]
    if "." not in str(before):  # a grammar's own predicate of that name
        return []
    try:
        checked_kind(kind)
        for file in (before, after):
            asset_text(program, str(file))
    except ModelError as error:
        raise GenesisError(str(error)) from None
    drawn, anchor, number, found = make_list([before, after, kind]), Ref(), Ref(), Ref()
    shared = make_list([found, number])
    occurs = ("$shape_occurs", drawn, anchor, "false" if condition == "true" else "true", number, found, matrix)
    lhs = (",", ("solid", anchor), (",", occurs, (",", ("=", solids, found), condition)))
    clauses = (
        (":-", ("lhs", name, shared, found), lhs),
        (":-", ("rhs", name, shared), ("$replace_shape", drawn, found, number)),
    )
    return [replace(sentence, term=clause) for clause in clauses]


def read_named_models(program: LoadedProgram) -> None:
    """Those that the text names, if it places any."""
    if any("asset(" in source.text for source in program.sources.values()):
        predicates = (each for module in program.modules.values() for each in module.predicates.values())
        own = (
            clause.sentence for each in predicates for clause in each.clauses if not clause.sentence.site.source.library
        )
        read_ahead(program, [part for sentence in own for part in subterms(sentence.term) if is_model_file(part)])
