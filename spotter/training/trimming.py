"""Fits the `whisper` network to int8 and to telephone speech, from what passes through it. Nothing is trained.

A quarter of Whisper's feed-forward neurons hardly move on such speech. They are dropped, and a low-rank regression on
the rest stands in for them. Channels that are far louder than the others would use up int8's range, so they are turned
down and their weights up (SmoothQuant: Xiao et al., 2023). `spotter.acoustic.whisper_graph` applies both.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from spotter import channel
from spotter.acoustic.whisper_graph import LAYERS
from spotter.features import SAMPLE_RATE, Samples, log_mel
from spotter.training.corpus import Corpus
from spotter.training.whisper_network import WhisperNetwork

_DROPPED_VARIANCE = 0.005
"""The share of a layer's output that the dropped neurons may account for, before the regression makes up for it."""
_NEURONS_A_BLOCK = 64
_RANK = 64
_RIDGE = 0.05
_SENTENCES, _WORDS = 160, 40


def typical_speech(corpus: Corpus) -> Iterator[Samples]:
    """Sentences by many speakers, their first second, and words, over a line; a quarter with other voices."""
    random, sentences = np.random.default_rng(0), corpus.sentences(1)
    words = [utterance for utterance in corpus.training if utterance.kind != "continuous"]
    chosen = sentences[:: 1 + len(sentences) // _SENTENCES] + words[:: 1 + len(words) // _WORDS]
    speech = [corpus.samples(utterance) for utterance in chosen]
    babble = channel.babble(speech, 3, 30, random)
    for samples in speech:
        if random.random() < 0.25:
            samples = channel.with_noise(samples, babble, random.uniform(10, 20), random)
        samples = channel.band_limited(samples, *channel.TELEPHONE_BAND)
        samples = channel.through_codec(samples / (2 * np.abs(samples).max() + 1e-8), "ULAW")
        yield samples
        if len(samples) > 3 * SAMPLE_RATE:
            yield samples[SAMPLE_RATE : 2 * SAMPLE_RATE]


@torch.no_grad()
def trimming(network: WhisperNetwork, speech: Iterable[Samples]) -> dict[str, NDArray[np.generic]]:
    """Arrays to be stored with the adapters."""
    inputs = _inputs_of_linear_maps(network, speech)
    arrays: dict[str, Tensor] = {}
    for index in range(LAYERS):
        for part in ("self_attention", "ffn"):
            name = f"layers.{index}.{part}.linear_0"
            peaks, weight = inputs[name].abs().amax(0), _weight(network, name)
            arrays[f"layer_{index}/{part}/scales"] = (peaks / weight.square().mean(0).sqrt()).sqrt()
        name = f"layers.{index}.ffn.linear_1"
        arrays |= {f"layer_{index}/ffn/{key}": t for key, t in _thinned(inputs[name], _weight(network, name)).items()}
    return {name: (t.half() if t.is_floating_point() else t.short()).numpy() for name, t in arrays.items()}


def _inputs_of_linear_maps(network: WhisperNetwork, speech: Iterable[Samples]) -> dict[str, Tensor]:
    seen: dict[str, list[Tensor]] = defaultdict(list)
    hooks = [
        module.register_forward_pre_hook(lambda _, given, name=name: seen[name].append(given[0][0].float()))
        for name, module in network.named_modules()
        if name.endswith(("linear_0", "ffn.linear_1"))
    ]
    with torch.autocast("cpu", enabled=network.positions.dtype == torch.bfloat16):
        for samples in speech:
            network(torch.from_numpy(log_mel(samples))[None])
    for hook in hooks:
        hook.remove()
    return {name: torch.cat(seen.pop(name)) for name in list(seen)}


def _weight(network: WhisperNetwork, name: str) -> Tensor:
    linear = network.get_submodule(name)
    return torch.as_tensor(linear.weight).float() + linear.get_parameter("up") @ linear.get_parameter("down")


def _thinned(activity: Tensor, weight: Tensor) -> dict[str, Tensor]:
    """`activity` is (frames, neurons), and `weight` takes it to the layer's output."""
    mean, covariance, weight = activity.mean(0).double(), torch.cov(activity.T).double(), weight.double()
    shares, order = (covariance.diag() * weight.square().sum(0)).sort()
    count = int((shares.cumsum(0) < _DROPPED_VARIANCE * shares.sum()).sum()) // _NEURONS_A_BLOCK * _NEURONS_A_BLOCK
    dropped, kept = order[:count], order[count:].sort().values
    among_kept = covariance[kept][:, kept] + (_RIDGE * covariance.diag()[kept] + 1e-9).diag()
    stand_in = torch.linalg.solve(among_kept, covariance[kept][:, dropped] @ weight[:, dropped].T).T
    up = torch.linalg.eigh(stand_in @ among_kept @ stand_in.T).eigenvectors[:, -_RANK:]
    down = up.T @ stand_in
    return {"kept": kept, "up": up, "down": down, "bias": weight[:, dropped] @ mean[dropped] - up @ down @ mean[kept]}
