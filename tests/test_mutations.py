"""The deliberate breaks of ``mutations.py`` still fit the code."""

import pytest
from mutations import MUTATIONS, ROOT


@pytest.mark.parametrize("mutation", MUTATIONS, ids=lambda mutation: mutation["name"])
def test_the_code_to_break_is_there_once(mutation):
    assert (ROOT / mutation["file"]).read_text("utf-8").count(mutation["old"]) == 1
