"""Staying registered with the PBX (RFC 3261, section 10)."""

from telephony.config import Seconds
from telephony.events import RegistrationChanged
from telephony.stack import Stack

_AFTER_FAILURE: Seconds = 2
_AFTER_DENIAL: Seconds = 120
"""A PBX bans an address that tries a wrong password often."""


class Registration:
    """Renews long before expiry, because a PBX that restarts forgets us and says nothing."""

    def __init__(self, stack: Stack, every: Seconds) -> None:
        self._stack = stack
        self._every = every
        self._due: Seconds = 0
        self._state: RegistrationChanged | None = None
        self._has_worked = False

    def poll(self, now: Seconds) -> list[RegistrationChanged]:
        account = self._stack.outgoing
        if now >= self._due:
            self._due = now + self._every
            account.register()
        changes = []
        while account.register_responses:
            state = RegistrationChanged(*account.register_responses.pop(0))
            if not state.registered:
                # A PBX that is starting up may deny, for a moment, a user that it knew.
                lasting = state.denied and not self._has_worked
                self._due = now + (_AFTER_DENIAL if lasting else self._every if state.denied else _AFTER_FAILURE)
            self._has_worked |= state.registered
            if state != self._state:
                self._state = state
                changes.append(state)
        return changes
