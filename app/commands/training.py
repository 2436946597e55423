"""The commands that train the models."""

import importlib.util
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.errors import AppError
from app.settings import load_settings
from app.settings.recognition import Model

if TYPE_CHECKING:
    from spotter.training.trainer import Trainer
    from spotter.training.whisper_network import WhisperNetwork

commands = typer.Typer()
train = typer.Typer(no_args_is_help=True, help="Train the spotter's models on recorded speech.")
commands.add_typer(train, name="train")


Speech = Annotated[Path, typer.Argument(help="A folder with utterances.tsv, its audio and noise/.")]
Output = Annotated[Path, typer.Option(help="The folder for checkpoints, labels and weights; each step builds on it.")]
Listener = Annotated[Model, typer.Option("--model", help="The model to listen with.")]
Minutes = Annotated[float, typer.Option(min=0, help="CPU minutes on each core, earlier runs included.")]
Cores = Annotated[int, typer.Option(min=1, help="How many processes train at once. Each needs a few GB.")]
Adapt = Annotated[bool, typer.Option(help="Carry on from trained weights, as a site with little speech should.")]

_LABELS_FILE = "labels.tsv"


@train.command()
def compact(
    speech: Speech,
    output: Output,
    minutes: Minutes = 60,
    distil: Annotated[bool, typer.Option(help="Learn from the whisper model as well as from the labels.")] = False,
    adapt: Adapt = False,
    cores: Cores = 1,
) -> None:
    """Train the small network. Run it again to resume."""
    _require("torch", "rapidfuzz")
    from spotter.acoustic.network import COMPACT_FILE
    from spotter.training.compact_network import CompactNetwork
    from spotter.training.distillation import Teacher
    from spotter.training.trainer import CONTINUING, FROM_SCRATCH, Trainer

    network = CompactNetwork()
    if adapt:
        network.load_exported(_trained(COMPACT_FILE, output))
    teacher = Teacher(_whisper_network(output, trained=True)) if distil else None
    trainer = Trainer(network, output / "compact.pt", teacher, CONTINUING if adapt else FROM_SCRATCH)
    _train(trainer, speech, output, minutes, cores)


@train.command()
def whisper(
    speech: Speech,
    output: Output,
    minutes: Minutes = 60,
    adapt: Adapt = False,
    cores: Cores = 1,
) -> None:
    """Train adapters and a head on the Whisper-base encoder. Run it again to resume."""
    _require("torch", "rapidfuzz")
    from spotter.training.trainer import CONTINUING, FROM_SCRATCH, Trainer

    network = _whisper_network(output, trained=adapt)
    trainer = Trainer(network, output / "whisper.pt", schedule=CONTINUING if adapt else FROM_SCRATCH)
    _train(trainer, speech, output, minutes, cores)


@train.command()
def trim(speech: Speech, output: Output) -> None:
    """Drop the trained whisper network's idle neurons, and fit it to int8. Calibrate after this."""
    _require("torch", "rapidfuzz")
    from spotter.acoustic.network import ADAPTERS_FILE
    from spotter.storage import read_arrays, write_arrays
    from spotter.training.corpus import load_corpus
    from spotter.training.trimming import trimming, typical_speech

    arrays = trimming(_whisper_network(output, trained=True), typical_speech(load_corpus(speech)))
    output.mkdir(parents=True, exist_ok=True)
    write_arrays(output / ADAPTERS_FILE, read_arrays(_trained(ADAPTERS_FILE, output)) | arrays)
    print(f"Wrote {output / ADAPTERS_FILE}")


@train.command()
def labels(speech: Speech, output: Output, model: Listener = "whisper") -> None:
    """Correct the pinyin for sandhi and polyphones, and align it. Later steps use the result."""
    from rich.progress import track

    from app.polyphones import other_readings
    from spotter.acoustic.loading import load_model
    from spotter.storage import replacing
    from spotter.training.corpus import load_corpus, write_labels
    from spotter.training.labels import corrected_labels

    corpus = load_corpus(speech)
    output.mkdir(parents=True, exist_ok=True)
    listener = load_model(model, load_settings().recognition.whisper_folder, output)
    total = len(corpus.training) + len(corpus.held_out)
    kept = list(filter(None, track(corrected_labels(corpus, listener, other_readings), "Aligning", total)))
    with replacing(output / _LABELS_FILE) as scratch:
        write_labels(scratch, kept)
    print(f"Wrote {output / _LABELS_FILE}: {len(kept)} recordings; {total - len(kept)} left out as misread")


@train.command()
def hmm(speech: Speech, output: Output) -> None:
    """Train the Gaussian-mixture HMMs, their anti-models and the background models."""
    _require("hmmlearn")
    from spotter.acoustic.hmm import HMM_FILE
    from spotter.storage import write_arrays
    from spotter.training.corpus import load_corpus
    from spotter.training.gaussian_hmms import train_hmms

    write_arrays(output / HMM_FILE, asdict(train_hmms(load_corpus(speech, _aligned_labels(output)), print)))
    print(f"Wrote {output / HMM_FILE}")


@train.command()
def tones(speech: Speech, output: Output, model: Listener = "whisper") -> None:
    """Fit the tone HMMs of prosodic verification."""
    _require("hmmlearn")
    from spotter.acoustic.loading import load_model
    from spotter.calibration import TONE_MODELS_FILE
    from spotter.storage import write_arrays
    from spotter.training.corpus import load_corpus
    from spotter.training.tone_models import collect_finals, fit_tone_models

    corpus = load_corpus(speech, _aligned_labels(output))
    finals = list(collect_finals(corpus, load_model(model, load_settings().recognition.whisper_folder, output)))
    models = fit_tone_models(finals)
    write_arrays(output / TONE_MODELS_FILE, asdict(models))
    print(f"Wrote {output / TONE_MODELS_FILE}: {len(models.state_means)} models from {len(finals)} syllables")


@train.command()
def calibration(
    speech: Speech,
    output: Output,
    model: Listener = "whisper",
    rounds: Annotated[int, typer.Option(min=1, help="How many times to use each held-out sentence.")] = 4,
) -> None:
    """Fit a model's confusion costs, evidence weights and confidence on the held-out speakers."""
    from spotter.acoustic.loading import load_model
    from spotter.calibration import calibration_file, load_tone_models
    from spotter.storage import write_arrays
    from spotter.training.calibrate import calibrate
    from spotter.training.corpus import load_corpus

    corpus = load_corpus(speech, _aligned_labels(output))
    listener = load_model(model, load_settings().recognition.whisper_folder, output)
    write_arrays(
        output / calibration_file(model), asdict(calibrate(corpus, listener, load_tone_models(output), rounds, print))
    )
    print(f"Wrote {output / calibration_file(model)}")


def _whisper_network(output: Path, trained: bool) -> "WhisperNetwork":
    from spotter.acoustic import whisper_weights
    from spotter.acoustic.network import ADAPTERS_FILE
    from spotter.training.whisper_network import WhisperNetwork

    parts = whisper_weights.locate(load_settings().recognition.whisper_folder)
    network = WhisperNetwork(whisper_weights.read_encoder(parts))
    if trained:
        network.load_adapters(_trained(ADAPTERS_FILE, output))
    return network


def _trained(name: str, output: Path) -> Path:
    from spotter.storage import weights_file

    return weights_file(name, output if output.exists() else None)


def _train(trainer: "Trainer", speech: Path, output: Path, minutes: float, cores: int) -> None:
    from spotter.channel import has_amr
    from spotter.training.corpus import load_corpus
    from spotter.training.export import export

    if not has_amr():
        print("Training without the mobile codec AMR-NB, which needs sox (Debian: sox and libsox-fmt-all)")
    corpus = load_corpus(speech, output / _LABELS_FILE if (output / _LABELS_FILE).exists() else None)
    trainer.run(corpus, minutes, lambda progress: print(progress, flush=True), cores)
    print(f"Wrote {export(trainer.averaged(), output)}")


def _aligned_labels(output: Path) -> Path:
    if not (output / _LABELS_FILE).exists():
        raise AppError(f"{output} has no {_LABELS_FILE}: run `chahao train labels` first")
    return output / _LABELS_FILE


def _require(*packages: str) -> None:
    for package in packages:
        if importlib.util.find_spec(package) is None:
            raise AppError(f"this needs {package}: install the `train` extra (pip install '.[train]' in a checkout)")
