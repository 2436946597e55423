"""A stand-in for what Asterisk 22's chan_pjsip does with a REFER, written from a record of it on the wire.

It is not Asterisk. Each dialplan is the status lines that it reported, and whether it took the caller out of our call.
"""

import threading

from tests.telephony.phone import wait_for
from tests.telephony.sip import offer

DIALPLANS = {
    "rings": ((100, 180, 200), True),
    "early media": ((100, 183, 200), True),
    "refer_blind_progress=no": ((100, 200), True),
    "busy, Hangup()": ((100, 503), True),
    "busy, Busy(5)": ((100, 486), True),
    "not in the context": ((100, 404), False),
}


def take_refer(call, dialplan, swapped=False, direct_media=False):
    """Gives the extension. `swapped`, a proxy lets the second NOTIFY overtake the first, and no more are sent."""
    statuses, takes_the_caller = DIALPLANS[dialplan]
    refer = call.expect("REFER")
    with call.phone.lock:
        call.respond(refer, 202)
        if direct_media:
            call.invite(sdp=offer(call.audio.address, version=9))
        if takes_the_caller:
            call.audio.muted = True
        if swapped:
            send, held = call._send, []
            call._send = held.append
        for status in statuses[:2] if swapped else statuses:
            state = "active;expires=599" if status < 200 else "terminated;reason=noresource"
            headers = [("Event", "refer"), ("Content-Type", "message/sipfrag;version=2.0")]
            call.request("NOTIFY", [*headers, ("Subscription-State", state)], f"SIP/2.0 {status} Status\r\n")
        if swapped:
            del call._send
            for message in reversed(held):
                send(message)
    threading.Thread(target=_mind_the_dialog, args=(call, takes_the_caller), daemon=True).start()
    return refer.user


def _mind_the_dialog(call, dead):
    """A re-INVITE on a dialog without its caller draws a BYE, and then a 200."""
    wait_for(lambda: call.has("INVITE") or call.ended or call.id not in call.phone.calls)
    with call.phone.lock:
        if call.has("INVITE") and call.id in call.phone.calls:
            if dead:
                call.request("BYE")
            call.respond(call.expect("INVITE"), 200)
            call.ended |= dead
