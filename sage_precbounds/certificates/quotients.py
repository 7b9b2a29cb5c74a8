"""A right side that divides by a factorial or a power, as a sequence with a recurrence of its own.

A recurrence must have polynomial coefficients once its denominators are cleared. So a quotient
such as 1/n! gets a name, which Lean unfolds, and the proof goes by the name.
"""

from __future__ import annotations

from typing import Any

from .._sage import ZZ
from ..errors import NotProved
from .certificate import BY_DEFINITION, Hypothesis, Lemma
from .deduction import cite, deduced, stated
from .forms import Atom, TermForm
from .rewriting import Rewriter
from .signs import SignProver
from .syntax import Assertion, Sign, Syntax, term
from .theory import Variable


def _ratio(rewriter: Rewriter, form: TermForm) -> Any:
    """Return the quotient of the values of a hypergeometric form at n + 1 and at n."""
    now, later = (rewriter.reduce(form.moved(1, shift))[0] for shift in (0, 1))
    if len(now) != 1 or now.keys() != later.keys():
        raise NotProved("the right side has a quotient that is not one hypergeometric term")
    (monomial,) = now
    return later[monomial] / now[monomial]


def named_quotient(prover: SignProver, quotient: Syntax, low: int) -> Syntax:
    """Return a term that stands for a hypergeometric quotient, from ``low`` on."""
    theory, variable = prover.theory, Variable(spelling=quotient, offset=low)
    own = Atom(theory.add(variable), 1, 0)
    definition = Assertion(term(*own), "=", quotient, low)
    equation = prover.assume(Hypothesis(definition, proof=BY_DEFINITION))
    top, bottom = (equation.multiplier * part for part in quotient.fraction())
    positive = Lemma(Sign.POSITIVE, bottom, low, None, equation.reason)

    rewriter = Rewriter(theory, top.atoms | bottom.atoms)
    above, below = _ratio(rewriter, top), _ratio(rewriter, bottom)
    variable.top = own.moved(1, 1)
    rule = TermForm.of(1, variable.top) - TermForm.of(above / below, own)
    addends = [cite(equation, shift=1), cite(equation, -above)]
    addends = rewriter.completed(bottom.moved(1, 1) * rule, addends)
    variable.rule = deduced(rule, addends, cite(positive, shift=1))

    singular = (int(n) + 1 for n, _ in variable.lead.roots(ZZ) if n >= low)
    for k in {*range(low, variable.rule.low + 1), *singular}:
        numerator, denominator = (part.value(theory.term, k) for part in (top, bottom))
        if numerator is None or not denominator:
            raise NotProved("the right side is undefined at one of the first terms")
        value = numerator / denominator
        known = stated(Sign.ZERO, (top - bottom * value).moved(0, k))
        known.high = 0
        addends = [cite(equation, 1, k, 0), cite(known, 1, 0, 0)]
        form = TermForm.of(1, own.moved(0, k)) - TermForm.of(value)
        variable.values[k] = deduced(form, addends, cite(positive, 1, k, 0))
        variable.values[k].high = 0
    return term(*own)
