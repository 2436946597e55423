import numpy as np
import pytest
import scipy.special
import scipy.stats

from spotter.acoustic.hmm import TOPOLOGY, Mixtures
from spotter.acoustic.loading import load_model
from spotter.features import frame_count
from spotter.syllables import BASES
from spotter.training.gaussian_hmms import fit_mixture


def test_likelihoods_against_scipy():
    random = np.random.default_rng(0)
    log_weights = np.log(random.dirichlet(np.ones(3), 4))
    means, variances, steps = (
        random.normal(size=(4, 3, 5)),
        random.uniform(0.3, 2, (4, 3, 5)),
        random.normal(size=(7, 5)),
    )
    densities = scipy.stats.norm.logpdf(steps[:, None, None], means, np.sqrt(variances)).sum(axis=-1)
    found = Mixtures(0, 1, None, log_weights, means, variances).log_likelihoods(steps.astype(np.float32), slice(None))
    assert found == pytest.approx(scipy.special.logsumexp(densities + log_weights, axis=-1), abs=1e-3)


def test_em_finds_two_clusters():
    random = np.random.default_rng(0)
    steps = np.concatenate([random.normal(-2, 0.5, (9000, 1)), random.normal(2, 1, (3000, 1))]).astype(np.float32)
    log_weights, means, variances = fit_mixture(steps, np.zeros(2), np.array([[-1.0], [1.0]]), np.ones((2, 1)))
    assert [*np.exp(log_weights), *means.flat, *variances.flat] == pytest.approx([0.75, 0.25, -2, 2, 0.25, 1], abs=0.1)


def test_an_initial_depends_on_the_vowel_after_it_and_a_final_on_nothing():
    ba, ban, bi, pa = (TOPOLOGY.syllables[:, BASES.index(base)].tolist() for base in ("ba", "ban", "bi", "pa"))
    assert ba[:2] == ban[:2] != bi[:2]
    assert ba[2:] == pa[2:]
    assert (TOPOLOGY.coarse[:2, BASES.index("ba")] == TOPOLOGY.coarse[:2, BASES.index("bi")]).all()


@pytest.mark.parametrize("length", [0, 1, 8000])
def test_two_steps_a_frame_at_any_length(length):
    heard = load_model("hmm").posteriors(np.random.default_rng(0).standard_normal(length).astype(np.float32))
    assert heard.units.sum(axis=1) == pytest.approx(np.ones(2 * frame_count(length)), abs=1e-4)
