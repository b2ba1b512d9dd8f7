"""Labels, folded in bulk and turned into codes."""

from hypothesis import given
from hypothesis import strategies as st

from core.base.rows import _factor
from core.base.wording import all_folded, folded

LABELS = st.lists(st.text("aAßΣς1 \t\u00a0e\u0301\u00b4é\0", max_size=4), max_size=8)


@given(LABELS)
def test_folding_labels_together_is_the_same_as_folding_each(labels):
    assert all_folded(labels) == [folded(label) for label in labels]


@given(LABELS)
def test_labels_share_a_code_just_when_they_fold_alike(labels):
    factor, keys = _factor(tuple(labels)), [folded(label) for label in labels]
    named = list(dict.fromkeys(filter(None, keys)))
    assert factor.codes.tolist() == [named.index(key) if key else -1 for key in keys]
    assert list(factor.names) == [" ".join(labels[keys.index(key)].split()) for key in named]
