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

    def decide(self, confidences: Sequence[float]) -> Decision:
        """Namesakes share their confidence, so rejection looks at the sum and acceptance at the first."""
        if not confidences or sum(confidences) < self.reject:
            return Decision.REJECT
        return Decision.ACCEPT if confidences[0] >= self.accept else Decision.CONFIRM
