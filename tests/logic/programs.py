"""Random programs that mix control, arithmetic, partly bound terms and operations."""

VARIABLES = "ABCDE"


class Programs:
    def __init__(self, rng):
        self.rng = rng
        self.arities = [rng.randint(1, 3) for _ in range(5)]

    def text(self):
        fixed = """
            initial :- tetrahedron(_).
            walk([], N, N).
            walk([_|T], N, M) :- walk(T, N + 1, M).
            twin(X, X).
            row(1, a). row(2, b). row(a, 1). row(f(1), [1]).
        """
        clauses = [self.clause(level) for level in range(5) for _ in range(self.rng.randint(1, 3))]
        return fixed + "\n".join(clauses)

    def query(self):
        return f"{self.call(5)}, findall(_K-_V, label(_, _K, _V), Labels), aggregate_all(count, face(_), Faces)"

    def clause(self, level):
        head = f"p{level}({', '.join(self.term(1) for _ in range(self.arities[level]))})"
        return f"{head} :- {self.body(level, 2)}."

    def term(self, depth=2):
        pick = self.rng.choice
        kind = self.rng.random()
        if kind < 0.62:
            return pick(VARIABLES)
        if kind < 0.82 or not depth:
            return pick(["1", "2", "1.0", "a", "b", "[]", "_"])
        a, b = self.term(depth - 1), self.term(depth - 1)
        return pick([f"f({a})", f"[{a}, {b}]", f"[{a}|{b}]", f"{a} - {b}", f"{a} + 1"])

    def call(self, level):
        callee = self.rng.randrange(level)
        return f"p{callee}({', '.join(self.term(1) for _ in range(self.arities[callee]))})"

    def body(self, level, depth):
        return ", ".join(self.goal(level, depth) for _ in range(self.rng.randint(1, 3)))

    def goal(self, level, depth):
        pick, kind = self.rng.choice, self.rng.random()
        x, y, s, t = pick(VARIABLES), pick(VARIABLES), self.term(), self.term()
        if kind < 0.3 and depth:
            a, b, c = (self.body(level, depth - 1) for _ in range(3))
            return pick(
                [
                    f"( {a} ; {b} )",
                    f"( {a} ; {b} )",
                    f"( {a} -> {b} ; {c} )",
                    f"( {a} -> {b} ; {c} )",
                    f"( {a} -> {b} )",
                    f"( {a} *-> {b} ; {c} )",
                    f"\\+ ( {a} )",
                    f"once(( {a} ))",
                    f"call(( {a} ))",
                    f"findall({s}, ( {a} ), {x})",
                    f"forall(( {a} ), ( {b} ))",
                    f"catch(( {a} ), _, ( {b} ))",
                ]
            )
        if kind < 0.48 and level:
            return self.call(level)
        return pick(
            [
                *["!", "true", f"{x} = {s}", f"member({x}, [1, 2, {s}])", f"between(1, 2, {x})"] * 3,
                "fail",
                f"{s} = {t}",
                f"{x} \\= {s}",
                f"{x} == {y}",
                f"var({x})",
                f"atomic({x})",
                f"( number({x}) -> {y} is {x} * 2 ; true )",
                f"( ground({x}) -> make_label(S, k, {x}) ; true )".replace("make_label(S", "solid(S), make_label(S"),
                f"{x} < 2",
                f"row({x}, {y})",
                f"twin({s}, {t})",
                f"walk([{s}, {t}], 0, {x})",
                f"append({x}, {y}, [1, {s}])",
                f"maplist(twin, [{s}, {t}], {x})",
                f"length([{s}, {t}], {x})",
                f"copy_term({s}, {x})",
                f"msort([2, 1], {s})",
                f"random_between(1, 2, {x})",
                f"write({pick('uvw')})",
                f"solid(S), make_label(S, {pick('km')}, {pick('123')})",
                f"solid(S), kill_label(S, k, {pick('123_')})",
                f"label(_, k, {x})",
                "once(face(F)), point_face(F, 1)",
                f"once(face(F)), face_center(F, [{x}, _, _])",
                f"vecplus([1, 2, 3], [0, 0, 0], {pick([x, f'[{x}, {y}, 3]', f'[{x}|{y}]'])})",
            ]
        )
