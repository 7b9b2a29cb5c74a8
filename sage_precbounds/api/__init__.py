"""The public names. Each function is also a method of ore_algebra's operators."""

from inspect import isfunction
from typing import Any

from ..inputs.ore_methods import install
from . import bounds, claims, expansions, reports, values

PUBLIC: dict[str, Any] = {
    name: getattr(module, name)
    for module in (bounds, expansions, claims, values, reports)
    for name in module.__all__
}
globals().update(PUBLIC)
install({name: item for name, item in PUBLIC.items() if isfunction(item)})
