"""What an echo canceller leaves of a caller who speaks over a prompt."""

import numpy as np
import scipy.ndimage

from spotter import channel
from spotter.features import Samples
from spotter.training.spectra import sound_of, spectra_of

_LEAST_GAIN = 0.05


def after_echo_canceller(samples: Samples, talk: Samples, down_db: float, random: np.random.Generator) -> Samples:
    """The prompt is a stretch of `talk`, a `channel.monologue`, and may stop at any point.

    The canceller's filter leaves a distorted echo, `down_db` below the caller. Its suppressor then turns down
    the bands in which it believes that echo to be, which takes parts of the caller and misses parts of the echo.
    """
    echo = np.asarray(channel.with_talker(samples, talk, down_db, random) - samples, np.float32)
    limit = 2 * channel.active_level(echo)
    echo = np.asarray(limit * np.tanh(echo / limit), np.float32)
    echo[int(random.uniform(0.3, 1.3) * len(echo)) :] = 0
    mixed = spectra_of(np.add(samples, echo, dtype=np.float32))
    misjudged = np.exp(6 * scipy.ndimage.uniform_filter(random.standard_normal(mixed.shape), 5))
    believed, heard = (scipy.ndimage.uniform_filter(np.abs(one) ** 2, 3) for one in (spectra_of(echo), mixed))
    return sound_of(mixed * np.clip(1 - misjudged * believed / heard.clip(1e-14), _LEAST_GAIN, 1), len(samples))
