"""The substitution that goals extend."""

from collections.abc import Iterator, Mapping

from genesis.logic.terms import MAX_SIZE, Ref, Term, too_large


class Substitution(Mapping[Ref, Term]):
    """A mapping from variables to terms, as kanren's `unify` and `reify` expect, but extended in place.

    kanren copies its substitution at every binding, which makes a long derivation quadratic. Here a binding
    is stored in the variable and noted on the `trail`, and backtracking takes it off again.
    """

    def __init__(self) -> None:
        self.trail: list[Ref] = []

    def __getitem__(self, variable: Ref) -> Term:
        if type(variable) is not Ref or variable.value is None:
            raise KeyError(variable)
        return variable.value

    def __iter__(self) -> Iterator[Ref]:
        return iter(self.trail)

    def __len__(self) -> int:
        return len(self.trail)

    def copy(self) -> dict[Ref, Term]:
        return dict(self)

    def unbind(self, length: int) -> None:
        """Take back all but the first `length` bindings."""
        trail = self.trail
        while len(trail) > length:
            trail.pop().value = None

    def unify(self, a: Term, b: Term) -> bool:
        """kanren's unification, except that 1 and 1.0 differ. On failure the caller takes bindings back."""
        pending: list[Term] = []
        compounds = 0
        while True:
            while type(a) is Ref and a.value is not None:
                a = a.value
            while type(b) is Ref and b.value is not None:
                b = b.value
            if a is b:
                pass
            elif type(b) is Ref:
                b.value = a
                self.trail.append(b)
            elif type(a) is Ref:
                a.value = b
                self.trail.append(a)
            elif type(a) is not type(b):
                return False
            elif type(a) is tuple:
                if len(a) != len(b) or a[0] != b[0]:
                    return False
                pending += zip(a[:1:-1], b[:1:-1], strict=True)
                a, b = a[1], b[1]
                compounds += 1
                if compounds > MAX_SIZE:
                    raise too_large()
                continue
            elif a != b:
                return False
            if not pending:
                return True
            a, b = pending.pop()
