"""A huge number in each position of a call: an answer or a refusal, soon and within 4 GB.

Each call runs in a forked process, so that an abort is seen as a fault.
"""

import os
import random
import resource
import signal
import warnings

import sage_precbounds as package

SECONDS, MEMORY = 20, 4 * 2**30
HUGE = ["10^9", "3000", "10^5", "10^30", "-10^9", "10^1000", "(10^9+1/2)", "10^-30", "10^10^9"]
MOTZKIN = "(n+2)*a(n) = (2n+1)*a(n-1) + (3n-3)*a(n-2), a(0) = a(1) = 1"
FIBONACCI, EXP = "a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1", "y' = y, y(0) = 1"
ARCTAN = "(1+z^2)*y' = 1, y(0) = 0"
EQUATIONS = [
    *("a(n) = (n+H)*a(n-1), a(0) = 1", "a(n) = a(n-1)/(n+H), a(0) = 1"),
    *("a(n) = H*a(n-1) + a(n-2), a(0) = a(1) = 1", "a(n) = n^H*a(n-1), a(0) = 1"),
    *("a(n+H) = 2*a(n), a(0) = 1", "a(n) = a(n-1) + H^n, a(0) = 1", "a(n) = 2*a(n-1), a(H) = 1"),
    *("a(n) = 2*a(n-1) + (n+H)!, a(0) = 1", "a(n) = a(n-1) + a(n-2), a(0) = exp(H), a(1) = 1"),
    *("(n+1)*a(n) = (n+H)*a(n-1), a(0) = 1", "a(n) = 2*a(n-1) for n >= H, a(0) = 1"),
    *("y' = H*y, y(0) = 1", "(1-z)*y' = H*y, y(0) = 1", "y' = z^H*y, y(0) = 1"),
    *("a(n) = binomial(H*n, n)", "a(n) = binomial(n+H, n)", "a(n) = floor(n/H)"),
    *("a(n) = Sum_{k=0..n} binomial(n,k)^H", "a(n) = Sum_{k=0..H*n} binomial(n,k)"),
    *("a(n) = Sum_{k=0..n} binomial(n+H,k)", "a(n) = Sum_{k=0..H} binomial(n,k)"),
    *("a(n) = Sum_{k=0..n} k^H", "a(n) = Product_{k=1..n} (k+H)", "a(n) = fibonacci(H*n)"),
    *("G.f.: 1/(1-x-x^H)", "G.f.: (1-4*x)^H", "E.g.f.: exp(x+x^H)", "G.f.: x^H/sqrt(1-4*x)"),
    *("A(x) = 1 + x*A(x)^H", "A(x) = 1 + H*x*A(x)^2", "a(n) = [x^n] (1+x+x^H)^n"),
]
CLAIMS = [
    *("a(n+H) > a(n)", "a(H*n) >= a(n)", "a(n)^H >= 1", "a(n) < H^n", "a(n) > n^H", "a(n) < H"),
    *("a(n) > 0 for n >= H", "a(n) < 5 for 0 <= n <= H", "binomial(2*n,n+H) = 0", "a(H) > 0"),
    *("a(n) < (n+H)!", "a(n) < exp(H*n)", "((a(n)+1)^H)^H > 1", "a(n)^(1/H) >= 1", "H-log-convex"),
]
EXPRESSIONS = ["exp(H) + 1/n", "a(n+H)/a(n)", "(1+1/n)^(H*n)", "a(n)*n^H/3^n", "log(a(n))/(n+H)"]
NUMBERS = [
    *("Sum_{n>=1} 1/n^H", "Sum_{n>=H} 1/n^2", "Sum_{n>=0} H^n/n!", "Product_{n>=1} (1+H/n^2)"),
    *("hypergeom([H, 1], [2], 1/2)", "hypergeom([1], [2], H)", "Sum_{n=1..H} 1/n"),
]


def integer(text):
    """Return the number as an argument, rounded if need be. A tower is left as text."""
    if text.count("^") > 1:
        return text
    digits, _, exponent = text.strip("()").partition("+")[0].partition("^")
    return int(int(digits) * 10 ** (int(exponent or 1) - 1))


def _on_equation(name, template):
    function = getattr(package, name)
    return f"{name}: {template}", lambda h: repr(function(template.replace("H", f"({h})")))


def _on_text(name, equation, template):
    function = getattr(package, name)

    def call(h):
        text = template.replace("H-", f"{integer(h)}-").replace("H", f"({h})")
        return repr(function(equation, None, text))

    return f"{name}: {template}", call


def _bound():
    return package.bound_sequence(FIBONACCI)


CALLS = dict(
    [
        *(_on_equation("bound_sequence", template) for template in EQUATIONS),
        *(_on_equation("asymptotic_expansion", template) for template in EQUATIONS[:14]),
        *(_on_equation("closed_form", template) for template in EQUATIONS[:11]),
        *(_on_equation("enclose", template) for template in NUMBERS),
        *(_on_text("prove_inequality", MOTZKIN, template) for template in CLAIMS),
        *(_on_text("sequence_limit", MOTZKIN, template) for template in EXPRESSIONS),
    ]
) | {
    "term": lambda h: _bound().sequence[integer(h)],
    "slice": lambda h: _bound().sequence[0 : integer(h)],
    "bound at": lambda h: _bound()(integer(h)),
    "start": lambda h: repr(package.bound_sequence(MOTZKIN, start=integer(h))),
    "offset": lambda h: repr(package.bound_sequence("a(n) = n*a(n-1)", [1], offset=integer(h))),
    "order": lambda h: package.asymptotic_expansion(MOTZKIN, order=integer(h)),
    "expansion at": lambda h: package.asymptotic_expansion(MOTZKIN)(integer(h)),
    "tail": lambda h: package.majorant(EXP).tail(integer(h), h),
    "truncation at": lambda h: package.truncation_order(EXP, None, h, "1e-10"),
    "truncation to": lambda h: package.truncation_order(ARCTAN, None, "1/2", f"1/2^({h})"),
    "sum at": lambda h: package.sum_series(EXP, None, h),
    "value at": lambda h: package.evaluate(EXP, None, h),
    "value far": lambda h: package.evaluate(ARCTAN, None, h),
    "value near": lambda h: package.evaluate(ARCTAN, None, f"I + 1/({h})"),
    "derivative": lambda h: package.evaluate(EXP, None, 1, derivative=integer(h)),
    "monodromy": lambda h: package.monodromy_matrices(f"(z-1)*(z-({h}))*y' = y/2", 0),
}
CASES = [(name, huge) for huge in HUGE for name in CALLS]
random.Random(0).shuffle(CASES)


def _child(name, huge, seconds):
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    warnings.simplefilter("ignore")
    try:
        CALLS[name](huge)
    except package.PrecBoundsError as error:
        # The guard of last resort means that a size was not worked out in advance.
        is_late = isinstance(error.__cause__, MemoryError | RuntimeError)
        return f"only the guard caught {error.__cause__!r}" if is_late else "refused"
    except BaseException as error:
        return repr(error)
    return "answered"


def outcome(name, huge, seconds=SECONDS):
    """Return "answered", "refused", or what went wrong."""
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        try:
            os.write(writing, _child(name, huge, seconds)[:300].encode())
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as pipe:
        said = pipe.read()
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return said or ("too slow" if code == -signal.SIGPROF else f"killed by signal {-code}")


def trial(seed):
    """Seeds go through the list of the cases once; later ones have nothing to do."""
    if seed >= len(CASES):
        return {}
    said = outcome(*CASES[seed])
    assert said in ("answered", "refused"), (*CASES[seed], said)
    return {said: 1}
