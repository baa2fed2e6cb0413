from dataclasses import dataclass

import numpy as np
import pytest

from shearbook.mechanics.roots import find_root, fixed_point, only_fixed_point, solved_at


@pytest.fixture(autouse=True)
def _as_in_a_calculation():
    with np.errstate(all="ignore"):
        yield


def test_roots_ends_and_beams_without_numbers():
    cubes = np.array([2, 0.5, 9, np.nan, 7.99])
    roots = find_root(lambda x: x**3 - cubes, np.ones(5), np.full(5, 2.0))
    np.testing.assert_allclose(roots, [2 ** (1 / 3), 1, 2, np.nan, 7.99 ** (1 / 3)], rtol=1e-10)


def test_a_jump_is_found_like_a_root():
    assert find_root(lambda x: np.where(x < 1.3, -1.0, 5.0), np.ones(1), np.full(1, 2.0)) == pytest.approx(
        [1.3]
    )


def test_fixed_points_of_falling_rising_and_absent_resistances():
    def resistance(force):
        return np.array([6 / (1 + force[0]), 1 + 0.9 * force[1], 0])

    assert fixed_point(resistance, 3) == pytest.approx([2, 10, 0], abs=1e-5)


@dataclass(frozen=True)
class Web:
    unstrained: np.ndarray

    def resistance(self, force):
        return self.unstrained / (1 + force / 100)


def test_a_quick_fixed_point_is_the_same_alone_and_among_thousands():
    """V·(1 + V/100) = V_0 is a quadratic. The beams need different numbers of steps, so some drop out."""
    unstrained = np.append(np.geomspace(10, 1e5, 5000), [np.nan, 0])
    found = only_fixed_point(Web(unstrained).resistance, np.full(5002, 100.0))
    exact = 50 * (np.sqrt(1 + unstrained[:-2] / 25) - 1)
    np.testing.assert_allclose(found, [*exact, np.nan, np.nan], rtol=1e-12)
    for place in (0, 1626, 4999):
        assert only_fixed_point(Web(unstrained[[place]]).resistance, np.full(1, 100.0)) == found[place]


def test_only_some_beams_are_solved():
    web, rows = Web(np.array([200.0, 600, 1200])), np.array([True, False, True])
    found = solved_at(rows, np.full(3, -1.0), only_fixed_point, web.resistance, np.full(3, 50.0))
    assert found == pytest.approx([100, -1, 300])
