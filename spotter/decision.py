"""Accept, confirm or reject."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum


class Decision(StrEnum):
    ACCEPT = "accept"
    CONFIRM = "confirm"
    REJECT = "reject"


@dataclass(frozen=True)
class Thresholds:
    accept: float = 0.95
    reject: float = 0.2

    def decide(self, confidences: Sequence[float], near: float = 0.0) -> Decision:
        """Namesakes share their confidence, so rejection looks at the sum and acceptance at the first.

        `near` is the chance of an unlisted name close to the first. It may be a slip, so it is worth a question.
        """
        if not confidences or sum(confidences) + near < self.reject:
            return Decision.REJECT
        return Decision.ACCEPT if confidences[0] >= self.accept else Decision.CONFIRM
