"""Colleagues read out requests from the site's own list, which gives its accuracy and what to mend."""

from starlette.exceptions import HTTPException
from starlette.responses import Response

from app.console.downloads import download
from app.console.sounds import uploaded_speech
from app.console.trial.judging import judge, over_a_line
from app.console.trial.readers import Reader, Readers
from app.console.trial.scoring import score
from app.console.trial.wordings import USUAL_COUNT, draw_requests
from app.console.visit import Visit, get, post
from app.errors import AppError
from app.recordings import write_speech_folder
from dialog.pcm import to_pcm

_MOST = 60
_LONGEST_REQUEST = 15.0


def show(visit: Visit) -> Response:
    readers = _readers(visit).all()
    results = [result for reader in readers for result in reader.results]
    stored = visit.office.snapshot().stored
    return visit.show("going_live.html", readers=readers, score=score(results), stored=stored, usual=USUAL_COUNT)


def begin(visit: Visit) -> Response:
    if visit.text("keep") not in ("yes", "no"):
        raise AppError(visit.t("請先選擇是否同意保存錄音。", "Say first whether your voice may be kept."))
    snapshot = visit.office.snapshot()
    requests = draw_requests(
        snapshot.directory, snapshot.findings, min(max(visit.number("count", USUAL_COUNT), 1), _MOST)
    )
    if not requests:
        raise AppError(
            visit.t("名單裡還沒有可以轉接的人，請先匯入名單。", "Nobody can be reached yet. Import a list first.")
        )
    return visit.go(f"/go-live/{_readers(visit).begin(requests, visit.text('keep') == 'yes').id}")


def read(visit: Visit) -> Response:
    reader = _reader(visit)
    if reader.next is None:
        return visit.go("/go-live", visit.t("全部唸完了，謝謝您！", "That was the last one. Thank you!"))
    return visit.show("reading.html", reader=reader, last=next(reversed(reader.results), None))


def answer(visit: Visit) -> Response:
    """With no file, the request is skipped. One that is sent twice counts once."""
    reader, readers = _reader(visit), _readers(visit)
    if reader.next is not None and visit.number("place") == reader.place:
        if "file" in visit.form:
            samples = over_a_line(uploaded_speech(visit, _LONGEST_REQUEST))
            readers.add(reader, judge(visit.office.receptionist(), reader.next, samples), to_pcm(samples))
        else:
            readers.skip(reader)
    return visit.go(f"/go-live/{reader.id}")


def again(visit: Visit) -> Response:
    reader = _reader(visit)
    _readers(visit).take_back(reader)
    return visit.go(f"/go-live/{reader.id}")


def forget(visit: Visit) -> Response:
    _readers(visit).forget(_reader(visit))
    return visit.go("/go-live", visit.t("已刪除這次的結果和錄音。", "Those results and recordings are deleted."))


def export(visit: Visit) -> Response:
    snapshot = visit.office.snapshot()
    spoken = _readers(visit).kept_speech({entry.id: entry for entry in snapshot.directory.entries})
    if not spoken:
        raise AppError(visit.t("沒有任何經同意保存的錄音。", "Nobody's voice has been kept."))
    return download("go-live.zip", lambda folder: write_speech_folder(folder, spoken, snapshot.contents, train=True))


def _readers(visit: Visit) -> Readers:
    return Readers(visit.office.folder / "readers")


def _reader(visit: Visit) -> Reader:
    if (reader := _readers(visit).find(visit.text("reader"))) is None:
        raise HTTPException(404)
    return reader


ROUTES = [
    get("/go-live", show),
    post("/go-live", begin),
    get("/go-live/export.zip", export),
    get("/go-live/{reader:uuid}", read),
    post("/go-live/{reader:uuid}", answer),
    post("/go-live/{reader:uuid}/again", again),
    post("/go-live/{reader:uuid}/forget", forget),
]
