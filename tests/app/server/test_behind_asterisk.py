"""`chahao serve` behind the stand-in for Asterisk."""

import signal

from data.calls import CALLER_KEPT, NOT_KNOWN_ANSWERED
from tests.telephony.asterisk import take_refer


def test_the_log_says_what_is_known_and_a_failed_transfer_goes_on(serve, database, phone):
    server = serve(database, server__log_conversations=True).ready()
    assert server.metric("chahao_registered") == 1 and 'restarts_total{process="sip-1"} 0' in server.get("/metrics")[1]
    server.process.send_signal(signal.SIGHUP)
    server.expect("reloading")

    kept, ringing, returned = (phone.call(server.address, user=user) for user in ("100", "100", "failed-62501"))
    for call in (kept, ringing, returned):
        call.hear()
        call.press("62301" if call is returned else "62501")
    for call, dialplan in ((kept, "busy, Hangup()"), (ringing, "rings"), (returned, "rings")):
        take_refer(call, dialplan)
    records = [server.record_of(call) for call in (kept, ringing, returned)]
    assert [(record.outcome, record.callee.extension, record.detail) for record in records] == [
        ("failed", "62501", CALLER_KEPT),
        ("transferred", "62501", NOT_KNOWN_ANSWERED),
        ("transferred", "62301", NOT_KNOWN_ANSWERED),
    ]
    assert not any("無法接通" in event["text"] for event in server.events("said", call=records[0].id))
    assert server.events("said", call=records[2].id)[0]["text"].startswith(
        "抱歉，電話現在無法接通。請稍後再撥分機62501"
    )
    server.wait_until(busy=0, status="ok")
