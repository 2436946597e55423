"""The site's accuracy, with its margin."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import scipy.stats

from app.console.trial.judging import Result


@dataclass(frozen=True)
class Share:
    count: int
    of: int

    @property
    def value(self) -> float:
        return self.count / self.of if self.of else 0.0

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's, at 95%. It takes the requests as independent, which those of one reader are not quite."""
        if not self.of:
            return 0.0, 1.0
        bounds = scipy.stats.binomtest(self.count, self.of).proportion_ci(method="wilson")
        return float(bounds.low), float(bounds.high)


@dataclass(frozen=True)
class Score:
    reached: Share
    direct: Share
    """Both of the requests for someone who is listed."""
    wrong: Share
    failures: list[Result]
    """Wrong transfers first."""


def score(results: Sequence[Result]) -> Score:
    verdicts, listed = Counter(each.verdict for each in results), sum(bool(each.wording.entry) for each in results)
    return Score(
        Share(verdicts["direct"] + verdicts["asked"], listed),
        Share(verdicts["direct"], listed),
        Share(verdicts["wrong"], len(results)),
        [each for verdict in ("wrong", "missed") for each in results if each.verdict == verdict],
    )
