"""The methods on ore_algebra's operators, in fresh processes."""

import subprocess
import sys
from pathlib import Path

import pytest

import sage_precbounds._sage  # noqa: F401

INSTALL = '''
from sage_precbounds.inputs.ore_methods import install
def doubled_order(equation, extra=0):
    """Twice the order."""
    return 2 * equation.order() + extra
install({"doubled_order": doubled_order})
'''
LOAD = "import sage_precbounds._sage, ore_algebra\n"
USE = """
import inspect
shift = ore_algebra.OreAlgebra(sage_precbounds._sage.QQ["n"], "Sn").gen()
assert (shift**2).doubled_order(extra=1) == 5
assert shift.doubled_order.__doc__ == "Twice the order."
assert str(inspect.signature(shift.doubled_order)) == "(extra=0)"
assert "class OreOperator" in inspect.getsource(ore_algebra.ore_operator)
"""


def run(script):
    root = Path(__file__).parent.parent
    done = subprocess.run([sys.executable, "-c", script], cwd=root, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("script", [INSTALL + LOAD, LOAD + INSTALL], ids=["before", "after"])
def test_both_orders_of_import(script):
    pytest.importorskip("ore_algebra")
    run(script + USE)


def test_a_broken_ore_algebra_is_never_imported_and_keeps_its_own_error(tmp_path):
    package = tmp_path / "ore_algebra"
    package.mkdir()
    (package / "__init__.py").write_text("from . import ore_operator\n")
    (package / "ore_operator.py").write_text("raise OSError('broken build')\n")
    run(
        f"import sys; sys.path.insert(0, {str(tmp_path)!r})\n{INSTALL}"
        "assert 'ore_algebra' not in sys.modules\n"
        "try:\n    import ore_algebra\nexcept OSError:\n    pass\nelse:\n    sys.exit(1)\n"
    )
