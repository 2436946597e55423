import pytest

from spotter.errors import SpotterError
from spotter.training.corpus import Utterance, load_corpus, write_labels


def sentence(speaker, *syllables):
    return Utterance(f"{speaker}.wav", speaker, "continuous", "你好", syllables or ("ni3", "hao3"), (0.1, 0.3, 0.5))


def test_labels_round_trip_and_no_speaker_is_on_both_sides(tmp_path):
    utterances = [sentence(f"speaker{n % 30}") for n in range(90)]
    write_labels(tmp_path / "utterances.tsv", utterances)
    corpus = load_corpus(tmp_path)
    assert set(corpus.training + corpus.held_out) == set(utterances)
    assert 0 < len(corpus.held_out) < len(corpus.training)
    assert not {u.speaker for u in corpus.training} & {u.speaker for u in corpus.held_out}


def test_erhua_is_left_out(tmp_path):
    write_labels(tmp_path / "utterances.tsv", [sentence("a"), sentence("a", "nar3")])
    corpus = load_corpus(tmp_path)
    assert corpus.training + corpus.held_out == (sentence("a"),)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "cannot read"),
        ("audio\tspeaker\n", "lacks the column 'kind'"),
        ("audio\tspeaker\tkind\ttext\tpinyin\n", "no recording"),
    ],
)
def test_a_folder_that_is_no_corpus(tmp_path, content, message):
    if content:
        (tmp_path / "utterances.tsv").write_text(content)
    with pytest.raises(SpotterError, match=message):
        load_corpus(tmp_path)
