"""The `[recognition]` table."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from app.settings.section import Section
from spotter.decision import Thresholds

Model = Literal["whisper", "compact", "hmm"]
MethodName = Literal["default", "fuzzy-prosody", "multi-phase", "tree-trellis", "rank-scoring", "lexical-fillers"]


class RecognitionSettings(Section):
    model: Literal["auto", Model] = "auto"
    """The acoustic model. auto is whisper where its weights are found, and otherwise compact."""
    method: MethodName = "default"
    """How candidates are found and ordered. The others are published systems, for comparison."""
    whisper_folder: Path | None = None
    """A folder that holds model.safetensors of whisper-base, or model.bin of faster-whisper-base."""
    weights_folder: Path | None = None
    """A folder written by `chahao train`, whose files are used in place of the packaged ones."""
    accept: float = Field(Thresholds.accept, ge=0, le=1)
    """From this confidence up, a name is taken without asking."""
    reject: float = Field(Thresholds.reject, ge=0, le=1)
    """Below this confidence that anyone listed was named, nobody is offered."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.reject > self.accept:
            raise ValueError("reject must not be above accept")
        return self
