import numpy as np
import pytest

torch = pytest.importorskip("torch", reason="needs the `train` extra")

from spotter.acoustic import whisper_weights  # noqa: E402
from spotter.acoustic.loading import load_model  # noqa: E402
from spotter.acoustic.network import ADAPTERS_FILE  # noqa: E402
from spotter.audio import read_audio  # noqa: E402
from spotter.features import log_mel  # noqa: E402
from spotter.storage import PACKAGED, read_arrays, write_arrays  # noqa: E402
from spotter.syllables import UNITS, encode  # noqa: E402
from spotter.training.compact_network import CompactNetwork  # noqa: E402
from spotter.training.export import export  # noqa: E402
from spotter.training.objective import ctc_loss, unit_errors  # noqa: E402
from spotter.training.trimming import trimming  # noqa: E402
from spotter.training.whisper_network import WhisperNetwork  # noqa: E402
from tests.spotter.scripted import posteriors  # noqa: E402


def test_a_wrong_tone_counts_only_in_the_toned_half():
    heard = posteriors("wang2 ming2")
    logits = torch.from_numpy(np.log(np.hstack([heard.units, heard.tones])))
    right, wrong_tone, wrong_final = ([encode("wang2"), encode(last)] for last in ("ming2", "ming4", "min2"))
    assert [unit_errors(logits, said) for said in (right, wrong_tone, wrong_final)] == [[0, 0], [0, 1], [1, 1]]
    assert ctc_loss(logits[None], [right]) < 0.01
    assert ctc_loss(logits[None], [wrong_tone]).item() == pytest.approx(np.log(1000) / 4 / 2, abs=0.02)


@pytest.mark.parametrize("name", ["compact", "whisper"])
def test_the_int8_model_computes_what_was_trained(name, tmp_path, monkeypatch):
    monkeypatch.setenv("CHAHAO_CACHE", str(tmp_path))
    monkeypatch.setattr(torch.cpu, "_is_avx512_bf16_supported", lambda: False)
    torch.manual_seed(0)
    network = (
        CompactNetwork()
        if name == "compact"
        else WhisperNetwork(whisper_weights.read_encoder(whisper_weights.locate()))
    )
    for key, parameter in network.named_parameters():
        if key.endswith(("up", "context.weight")):
            torch.nn.init.normal_(parameter, std=0.05)
    export(network.eval(), tmp_path)
    samples = np.sin(np.arange(9000) ** 1.5 / 200).astype(np.float32)
    with torch.no_grad():
        expected = network(torch.from_numpy(log_mel(samples))[None])[0, :, :UNITS].log_softmax(-1).numpy()
    found = np.log(load_model(name, weights_folder=tmp_path).posteriors(samples).units)
    assert np.corrcoef(found.ravel(), expected.ravel())[0, 1] > 0.98


def test_training_can_carry_on_from_the_exported_compact_model():
    network = CompactNetwork().eval()
    network.load_exported(PACKAGED / "compact.onnx")
    samples = np.sin(np.arange(9000) ** 1.5 / 200).astype(np.float32)
    with torch.no_grad():
        found = network(torch.from_numpy(log_mel(samples))[None])[0, :, :UNITS].log_softmax(-1).numpy()
    expected = np.log(load_model("compact").posteriors(samples).units)
    assert np.corrcoef(found.ravel(), expected.ravel())[0, 1] > 0.98


def test_trimming_drops_neurons_and_keeps_the_answers(tmp_path, monkeypatch, cases):
    monkeypatch.setenv("CHAHAO_CACHE", str(tmp_path))
    network = WhisperNetwork(whisper_weights.read_encoder(whisper_weights.locate()))
    network.load_adapters(PACKAGED / ADAPTERS_FILE)
    speech = [read_audio(case["audio"]) for case in cases if case["condition"] == "none"][:8]
    arrays, path = trimming(network, speech), export(network, tmp_path)
    whole = load_model("whisper", weights_folder=tmp_path).posteriors(speech[0]).units
    write_arrays(path, read_arrays(path) | arrays)
    trimmed = load_model("whisper", weights_folder=tmp_path).posteriors(speech[0]).units
    assert len(arrays["layer_4/ffn/kept"]) < 1500
    assert 0 < np.abs(trimmed - whole).sum(axis=1).mean() < 0.1
