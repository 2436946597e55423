"""The commands that try the conversation and the voice."""

import json
from pathlib import Path
from typing import Annotated

import typer

from app.commands.recognition import AsJson, ListFile, ModelChoice
from app.settings import load_settings

commands = typer.Typer()


@commands.command()
def call(
    turns: Annotated[
        list[str] | None,
        typer.Argument(metavar="TURN...", help="An audio file, key:123, silence, or say:TEXT (synthesised)."),
    ] = None,
    directory: ListFile = None,
    model: ModelChoice = None,
    operator: Annotated[str | None, typer.Option(help="The operator's extension, instead of the setting.")] = None,
    busy: Annotated[bool, typer.Option("--busy", help="Make every transfer fail.")] = False,
    output: Annotated[Path | None, typer.Option(help="Save the call's audio in this file.")] = None,
    as_json: AsJson = False,
    background: Annotated[
        Path | None, typer.Option(help="A recording of the caller's room, played throughout.")
    ] = None,
    background_db: Annotated[float, typer.Option(min=-60, max=20, help="Its level, from the caller's.")] = -15,
    echo: Annotated[float | None, typer.Option(min=-60, max=0, help="Send the prompts back at this many dB.")] = None,
    echo_delay: Annotated[float, typer.Option(min=0, max=0.8, help="The echo's delay, in seconds.")] = 0.2,
) -> None:
    """Simulate a call. The caller takes each turn in order, and hangs up when they run out."""
    from app.simulated_call import describe, format_call, run_call, write_audio
    from dialog.simulation import Echo

    settings = load_settings(recognition={"model": model}, dialog={"operator": operator})
    echoing = None if echo is None else Echo(echo, echo_delay)
    line = run_call(settings, directory, turns or [], not busy, echoing, background, background_db)
    if output:
        write_audio(output, line.audio())
    described = describe(line.call)
    print(json.dumps(described, ensure_ascii=False) if as_json else format_call(described))


@commands.command()
def say(
    text: Annotated[str, typer.Argument(help="Chinese text, or toned pinyin or zhuyin.")],
    output: Annotated[Path, typer.Option(help="The audio file to write, at 8 kHz.")],
) -> None:
    """Speak a text with the receptionist's voice."""
    from app.receptionist import load_speaker, speak
    from app.simulated_call import write_audio

    settings = load_settings()
    write_audio(output, speak(load_speaker(settings, understudy=False), text, settings))


@commands.command()
def prompts() -> None:
    """List the prompts in use, in the form of the settings file."""
    from app.receptionist import load_script

    script = load_script(load_settings())
    print("[dialog.prompts]")
    for name, text in script.texts.items():
        files = [file.name for stem, file in script.recordings.items() if stem.partition("-")[0] == name]
        print(f"{name} = {json.dumps(text, ensure_ascii=False)}" + (f"  # {', '.join(files)}" if files else ""))


@commands.command()
def train_voice(
    corpus: Annotated[Path, typer.Argument(help="A folder with utterances.tsv and its audio.")],
    output: Annotated[Path, typer.Option(help="The folder for the voice, to name in the setting voice.folder.")],
    work: Annotated[Path, typer.Option(help="The folder for checkpoints. Run again to resume.")] = Path("voice-work"),
    minutes: Annotated[float, typer.Option(min=0.001, help="CPU minutes of training, earlier runs included.")] = 10,
    speakers: Annotated[int, typer.Option(min=1, help="Learn from this many speakers, those who said the most.")] = 7,
    like: Annotated[list[str] | None, typer.Option(help="A speaker to sound like; several are blended.")] = None,
) -> None:
    """Train the built-in voice. Needs the train extra."""
    from app.voice_training import train_voice

    train_voice(corpus, speakers, like or [], minutes, work, output)
