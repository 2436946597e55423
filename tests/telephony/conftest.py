import pytest

from telephony.addresses import free_address
from telephony.config import Media, SipConfig
from tests.telephony.phone import Phone
from tests.telephony.remote import RemoteSwitchboard


@pytest.fixture
def phone():
    with Phone() as phone:
        yield phone


@pytest.fixture
def switchboard():
    """Starts switchboards, given what is to differ from the default `SipConfig`, and checks that none aborts."""
    pytest.importorskip("pjsua2")
    started = []

    def start(prelude="", **changes):
        config = SipConfig(**{"listen": free_address(), "media": Media("127.0.0.1", ports=(7000, 7199))} | changes)
        started.append(RemoteSwitchboard(config, prelude))
        return started[-1]

    yield start
    for board in started:
        board.kill()
    assert not any(board.crashed for board in started)
