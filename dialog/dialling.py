"""A transfer as the conversation remembers it: what it counts as if it connects, and what may be said if not."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Self

from data.calls import Callee, Outcome
from dialog.party import Party
from dialog.prompts.prompt import Prompt


@dataclass(frozen=True, slots=True)
class Dialling:
    outcome: Outcome
    """If it connects."""
    callee: Callee
    public: bool
    """The number may be read out if it does not."""
    urgent: bool = False

    @classmethod
    def to_number(cls, outcome: Outcome, extension: str) -> Self:
        """The callee is not named, so that trying numbers tells a caller nothing of who has them."""
        return cls(outcome, Callee("", extension=extension), public=True)

    @classmethod
    def to_emergency(cls, extension: str) -> Self:
        """The number is not read out if it fails, since it may be one that the directory keeps private."""
        return cls("transferred", Callee("", extension=extension), public=False, urgent=True)

    @classmethod
    def sent_back(
        cls, extension: str, holders: Collection[Party], operator: str | None, urgent: Collection[str]
    ) -> Self:
        """Of an earlier call, which the PBX has returned with only the extension. `holders` are listed with it."""
        if extension in urgent:
            return cls.to_emergency(extension)
        if extension == operator:
            return cls.to_number("operator", extension)
        public = bool(holders) and not any(party.discreet for party in holders)
        callee = next(iter(holders)).callee() if len(holders) == 1 else Callee("", extension=extension)
        return cls("transferred", Callee(callee.name, callee.department, extension), public)

    def apology(self) -> list[Prompt]:
        prompts = [Prompt("transfer_failed")]
        if self.public:
            prompts.append(Prompt("try_later", number=self.callee.extension or ""))
        return prompts + [Prompt("urgent_failed")] * self.urgent
