import numpy as np

from cutscope.engine.maps import workload
from cutscope.engine.maps.workload import Reach


def test_one_incident_is_shared_as_in_the_thesis():
    reach = Reach(np.array([[0.0, 0], [100, 0], [200, 0], [201, 0]]))
    assert reach.workload(np.zeros((1, 2)), np.ones(1)).tolist() == [58, 35, 8, 0]


def test_sums_are_rounded_once_and_noise_is_not_rounded_up():
    reach = Reach(np.array([[0.0, 50], [50, 0], [-50, 0]]))
    assert reach.workload(np.zeros((3, 2)), np.ones(3)).tolist() == [100, 100, 100]


def test_batches_agree_with_the_formula(monkeypatch):
    monkeypatch.setattr(workload, "_PAIRS", 7)
    random = np.random.default_rng(0)
    nodes, points = random.uniform(0, 900, (30, 2)), random.uniform(-300, 1200, (60, 2))
    factors = random.integers(0, 4, 60).astype(float)
    totals = np.zeros(30)
    for point, factor in zip(points, factors, strict=True):
        distances = np.hypot(*(nodes - point).T)
        density = np.exp(-(distances**2) / 20_000) * (distances <= 200)
        if density.any():
            totals += factor * density / density.sum()
    assert np.array_equal(Reach(nodes).workload(points, factors), np.ceil(100 * totals - 1e-9))
