"""`chahao train-voice`: analyse, align, train and export."""

from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from app.errors import AppError
from dialog.voice.training.recordings import analyse_speaker, main_speakers
from dialog.voice.training.segmentation import segment
from spotter.training.corpus import load_corpus


def train_voice(
    folder: Path, speaker_count: int, like: Sequence[str], minutes: float, work: Path, output: Path
) -> None:
    if find_spec("torch") is None:
        raise AppError("training needs PyTorch: install chahao with its train extra")
    from dialog.voice.training.export import export
    from dialog.voice.training.trainer import train

    corpus = load_corpus(folder)
    speakers = main_speakers(corpus, speaker_count)
    if unknown := [speaker for speaker in like if speaker not in speakers]:
        raise AppError(f"{unknown[0]} is not among the speakers to learn from: {', '.join(speakers)}")
    recordings = []
    for speaker in speakers:
        print(f"analysing {speaker}", flush=True)
        recordings.append(analyse_speaker(corpus, speaker, work / "analysis"))
    print("aligning", flush=True)
    if not (examples := segment(recordings)):
        raise AppError(f"{folder} has no recording long enough for its syllables")
    model = train(
        examples, work / "voice.pt", minutes, lambda *now: print("{:.1f} min, loss {:.3f}".format(*now), flush=True)
    )
    # Isolated words are drawn out, so by default the voice takes after those who read sentences.
    fluent = {utterance.speaker for utterance in corpus.training if utterance.kind == "continuous"}
    export(model, like or [speaker for speaker in model.speakers if speaker in fluent] or model.speakers, output)
    print(f'wrote {output}; to use it, set folder = "{output}" under [voice]')
