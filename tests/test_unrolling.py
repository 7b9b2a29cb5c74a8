"""Long runs of a recurrence over a number field."""

from reference import n

from sage_precbounds import Recurrence
from sage_precbounds._sage import QQbar
from sage_precbounds.equations.initial import solve
from sage_precbounds.equations.unrolling import unroll
from sage_precbounds.inputs.reading import read_problem


def test_blocks_enclose_the_exact_terms_in_both_directions(monkeypatch):
    monkeypatch.setattr("sage_precbounds.equations.unrolling._LONG_RUN", 100)
    root, count = QQbar(-2).sqrt(), 600
    recurrence = Recurrence([n + 1, -2 * n - 3 - root, n + 2])
    sequence = solve(read_problem(recurrence, [1, 3]))
    exact, field = sequence.exact_terms(0, count + 2), sequence.field
    for indices, terms in ((range(count), exact), (range(count - 1, -1, -1), exact[::-1])):

        def state(precision, terms=terms):
            return [field.ball(term, precision) for term in terms[:2]]

        balls = unroll(sequence.recurrence, state, indices, 40)
        assert len(balls) == len(terms)
        for k in (*range(0, count, 97), 513, 514, 515, count + 1):
            assert balls[k].accuracy() > 30 and balls[k].overlaps(field.ball(terms[k], 200))
