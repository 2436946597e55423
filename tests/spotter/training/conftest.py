import shutil

import pytest

from spotter.training.corpus import load_corpus, write_labels


@pytest.fixture(scope="session")
def small_speech(speech, tmp_path_factory):
    """A few recorded sentences and words, laid out as a corpus."""
    whole, folder = load_corpus(speech / "train"), tmp_path_factory.mktemp("speech")
    sentences = [u for u in whole.training if u.kind == "continuous"]
    chosen = [*sentences[::150], *whole.training[::2000], *whole.held_out[::40]]
    for name in ("noise/train.opus", *(utterance.audio for utterance in chosen)):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(speech / "train" / name, folder / name)
    write_labels(folder / "utterances.tsv", chosen)
    return folder
