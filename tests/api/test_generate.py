import numpy as np
import pytest

import gmckp
from gmckp.api.generate import FAMILIES


@pytest.mark.parametrize("family", FAMILIES)
def test_a_seed_repeats_and_the_capacity_lies_midway(family):
    one, again = (gmckp.generate(family, groups=7, size=9, seed=3) for _ in "12")
    assert one.weight.tolist() == again.weight.tolist()
    weight, value = one.weight.reshape(7, 9), one.maximize.reshape(7, 9)
    richest = np.where(value == value.max(axis=1, keepdims=True), weight, 10**9).min(axis=1)
    assert one.capacity == (weight.min(axis=1).sum() + richest.sum()) // 2


def test_an_unknown_family_gets_a_suggestion():
    with pytest.raises(gmckp.InputError, match='did you mean "strong"'):
        gmckp.generate("strog")
