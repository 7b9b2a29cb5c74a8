"""The first trials of the long campaign, and those that were once flagged."""

import pytest
from trial_bounds import trial
from trouble import TROUBLE


@pytest.mark.parametrize("seed", [*range(24), 52, 631, 909, 1533, 3821, 4189, 4509])
def test_every_claim_holds(seed):
    assert trial(seed)["kind"] == TROUBLE[seed % len(TROUBLE)].__name__
