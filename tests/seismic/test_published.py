"""Published examples and closed forms."""

import pytest

from msefe.verify.seismic import QUICK


@pytest.mark.parametrize("case", QUICK)
def test_published_case(case):
    rows = list(case())
    assert rows
    assert [row for row in rows if row.misses or (row.agrees and row.disagreement)] == []
