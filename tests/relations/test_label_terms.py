"""Terms of label values that are kept for the next reading."""

import gc
import random
from weakref import ref

from brep.construct.shapes import box
from brep.model import Model
from genesis.logic.values import Compound, to_term
from genesis.relations.label_terms import LabelTerms


def test_terms_are_those_made_anew_though_lists_come_and_go():
    terms, rng = LabelTerms(), random.Random(0)
    for _ in range(1500):
        value = (rng.choice([1, 1.0, "a", ()]), (Compound("at", (rng.randrange(3),)),))
        assert repr(terms.term(value)) == repr(terms.term(value)) == repr(to_term(value))


def test_a_list_that_can_change_is_read_again():
    terms, value = LabelTerms(), ([1],)
    terms.term(value)
    value[0].append(2)
    assert terms.term(value) == to_term(((1, 2),))


def test_a_kept_term_does_not_keep_its_model():
    terms, model = LabelTerms(), Model()
    value = (box(model, (0, 0, 0), (1, 1, 1)),)
    assert terms.term(value) is terms.term(value)
    link = ref(model)
    del model, value
    gc.collect()
    assert link() is None
