"""The commands that run and measure the spotter."""

import json
import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from app.settings import Settings, load_settings
from app.settings.recognition import MethodName, Model

commands = typer.Typer()
model_commands = typer.Typer(no_args_is_help=True, help="Get the weights of the whisper model.")
commands.add_typer(model_commands, name="model")


Line = Literal["as-recorded", "babble", "talker", "gsm", "amr", "clipped", "packet-loss"]
ListFile = Annotated[Path | None, typer.Option("--directory", help="A list file to use instead of the database.")]
ModelChoice = Annotated[Model | None, typer.Option(help="The acoustic model. By default whisper, if it is installed.")]
MethodChoice = Annotated[MethodName | None, typer.Option(help="A published system to use instead of the default.")]
Jobs = Annotated[int, typer.Option(min=1, help="How many processes to use.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


@commands.command()
def spot(
    audio: Annotated[list[str], typer.Argument(help="WAV, FLAC, MP3 or Ogg files of up to 28 s.")],
    directory: ListFile = None,
    model: ModelChoice = None,
    method: MethodChoice = None,
    jobs: Jobs = 1,
    as_json: AsJson = False,
) -> None:
    """Find who is asked for in each recording."""
    from app.spotting_jobs import Recording, format_answer, spot_recordings

    failed = False
    for answer in spot_recordings(_settings(model, method), directory, [Recording(path) for path in audio], jobs):
        if "error" in answer:
            print(f"chahao: {answer['error']}", file=sys.stderr)
            failed = True
        if as_json:
            print(json.dumps(answer, ensure_ascii=False), flush=True)
        elif "error" not in answer:
            print(format_answer(answer), flush=True)
    raise typer.Exit(failed)


@commands.command()
def evaluate(
    folder: Annotated[Path, typer.Argument(help="A folder with cases.tsv, its audio and a list file.")],
    directory: Annotated[Path | None, typer.Option(help="The list file, if not the folder's own.")] = None,
    model: ModelChoice = None,
    method: MethodChoice = None,
    line: Annotated[
        Line, typer.Option(help="Add babble at 10 dB, one talker at 12, a codec, clipping or 5% packet loss.")
    ] = "as-recorded",
    jobs: Jobs = 1,
    as_json: AsJson = False,
    near: Annotated[bool, typer.Option(help="Also ask for each name when only one a syllable away is listed.")] = True,
) -> None:
    """Print the accuracy on recordings whose right answers are known."""
    from app.evaluation import accuracy, default_list, format_accuracy, read_cases, spot_cases

    cases = read_cases(folder)
    answers = spot_cases(_settings(model, method), directory or default_list(folder), cases, line, jobs, near)
    table = accuracy(cases, answers)
    print(json.dumps(table) if as_json else format_accuracy(table))


@commands.command()
def explain(
    audio: Annotated[Path, typer.Argument(help="A recording.")],
    directory: ListFile = None,
    model: ModelChoice = None,
    expect: Annotated[str | None, typer.Option(help="The name or extension that should have been found.")] = None,
    picture: Annotated[
        Path | None, typer.Option(help="A PNG, SVG or PDF file. By default AUDIO's name + .png, here.")
    ] = None,
) -> None:
    """Say why a recording got its answer, in text and as a picture."""
    from app.directories import load_directory
    from app.explanation.analysis import analyse_recording
    from app.explanation.picture import draw
    from app.explanation.text import print_explanation
    from app.receptionist import load_roster
    from app.recognition import compile_listing, load_spotter
    from spotter.audio import read_audio

    settings = _settings(model, "default")
    samples = read_audio(audio)
    listed = load_directory(settings, directory)
    roster = load_roster(settings, listed)
    explanation = analyse_recording(load_spotter(settings), compile_listing(listed), samples, expect, roster)
    print_explanation(explanation)
    picture = picture or Path(f"{audio.name}.png")
    draw(explanation, audio.name, picture)
    print(f"Picture: {picture}")


@model_commands.command()
def fetch(
    url: Annotated[
        str | None, typer.Option(help="A mirror of model.safetensors or model.bin. The hash is checked all the same.")
    ] = None,
) -> None:
    """Download OpenAI's Whisper-base (290 MB) from Hugging Face into the cache, and build the model from it."""
    from rich.progress import Progress

    from spotter.acoustic import whisper_weights
    from spotter.acoustic.loading import load_model

    with Progress(transient=True) as progress:
        task = progress.add_task("Fetching", total=whisper_weights.OPENAI_SIZE)
        path = whisper_weights.fetch(url or whisper_weights.OPENAI_URL, lambda size: progress.advance(task, size))
    load_model("whisper", path.parent, load_settings().recognition.weights_folder)
    print(f"The whisper model is ready; its weights are in {path}")


def _settings(model: Model | None, method: MethodName | None) -> Settings:
    return load_settings(recognition={"model": model, "method": method})
