"""Long lists of cases, of which a few run by default, and the others with `-m slow`."""

import pytest


def sweep(cases, quick=None):
    """Values for `parametrize`. All are slow but the first, or those in `quick`."""
    cases = list(cases)
    quick = cases[:1] if quick is None else quick
    assert all(case in cases for case in quick)
    return [case if case in quick else pytest.param(case, marks=pytest.mark.slow) for case in cases]
