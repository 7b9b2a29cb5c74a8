"""Random sums of hypergeometric terms, hidden in a recurrence, against plain arithmetic."""

import math
import random
from fractions import Fraction

from sage_precbounds import InputError, NotProved, Recurrence, asymptotic_expansion, closed_form
from sage_precbounds._sage import QQ, SR, ComplexBallField
from sage_precbounds.definitions.closure import Annihilator, Occurrence, Summand, annihilator
from sage_precbounds.numbers.symbolic import enclose

N = QQ["n"].gen()
FAR = 150


def random_term(draw, step):
    """Return a recurrence u(n + step) = ratio(n) * u(n), and some terms of a solution."""
    factors = [N + QQ((draw.randint(1, 12), draw.choice([1, 1, 2, 3]))) for _ in range(4)]
    factors[draw.randrange(4)] = draw.choice([N + 1, N**2 + draw.randint(1, 3)])
    root = QQ((draw.choice([-3, -1, 1, 1, 2, 4]), draw.choice([1, 1, 3])))
    top = math.prod(factors[: draw.randint(0, 2)], start=root * N**0)
    bottom = math.prod(factors[2 : draw.randint(2, 4)], start=N**0)
    terms = [Fraction(draw.randint(1, 5)) for _ in range(step)]
    for n in range(FAR):
        terms.append(terms[n] * Fraction(str(top(n) / bottom(n))))
    return Recurrence([-top, *[0] * (step - 1), bottom]), terms


def trial(seed):
    draw = random.Random(seed)
    steps = draw.choice([[1], [1, 1], [1, 1], [1, 1, 1], [2], [1, 2], [3]])
    parts = [random_term(draw, step) for step in steps]
    is_closed = draw.random() < 0.75
    if not is_closed:
        motzkin = [Fraction(1), Fraction(1)]
        for n in range(FAR):
            motzkin.append(((2 * n + 5) * motzkin[-1] + (3 * n + 3) * motzkin[-2]) / (n + 4))
        parts = [parts[0], (Recurrence([-3 * N - 3, -2 * N - 5, N + 4]), motzkin)]
    whole = annihilator([Summand(1, (Occurrence(Annihilator.of(r, 0)),)) for r, _ in parts], 0)
    terms = [QQ(str(sum(own[n] for _, own in parts))) for n in range(FAR)]
    given = whole.recurrence, terms[: whole.since + whole.recurrence.order]
    try:
        form = closed_form(*given, valid_from=whole.since)
    except NotProved:
        return {"undecided": 1}
    assert (form is not None) == is_closed, given
    if form is None:
        return {"none": 1}
    formula, balls = form.formula(), ComplexBallField(3000)
    for n in [*range(form.start, form.start + 4), FAR - 2, FAR - 1]:
        value = enclose(formula.subs({SR.symbol("n"): n}), 3000)
        assert value.overlaps(balls(terms[n])) and value.rad() < 2**-100 * (1 + abs(terms[n])), n
    try:
        expansion = asymptotic_expansion(*given, valid_from=whole.since, order=1, digits=40)
        ball = expansion.constant
    except (InputError, NotProved):
        return {"found": 1}
    constant = expansion.exact_constant()
    assert constant is None or enclose(constant, 400).overlaps(balls(ball)), given
    return {"found": 1, "one leader": 1, "constants": int(constant is not None)}
