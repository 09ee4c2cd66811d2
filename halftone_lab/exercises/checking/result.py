"""`Result`, which `check` returns: the score and the findings, in a form that a notebook can display."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any

from halftone_lab.exercises.checking import card, example_figures
from halftone_lab.exercises.findings import Finding


@dataclass(frozen=True, repr=False)
class Result:
    """The verdict on one exercise: a panel in a notebook, plain text elsewhere."""

    exercise: str
    score: float  # from 0 to 1
    findings: tuple[Finding, ...] = ()  # what is wrong, the root cause first
    notes: tuple[str, ...] = ()  # remarks on a right answer
    tally: tuple[int, int] = (0, 0)  # (the number of test inputs with a right result, the number tried)
    # False if the check lacks the instructor's code that decides whether these results are right.
    judged: bool = field(default=True, kw_only=True)

    @property
    def passed(self) -> bool:
        """Whether nothing wrong was found."""
        return not self.findings

    @property
    def status(self) -> str:
        """One of "passed", "not-judged", "failed", "not-started" and "needs-earlier"."""
        if self.passed:
            return "passed" if self.judged else "not-judged"
        cause = self.findings[0].cause
        return cause if cause in ("not-started", "needs-earlier") else "failed"

    def as_data(self) -> dict[str, Any]:
        """Everything that the card shows, in JSON types. `card.as_html` and `card.as_text` render it."""
        # The card shows only one example.
        illustrated = next((finding for finding in self.findings if finding.example), None)
        data = {
            "exercise": self.exercise,
            "status": self.status,
            "verdict": card.VERDICTS[self.status][0],
            "score": self.score,
            "findings": [_as_data(finding, finding is illustrated) for finding in self.findings],
            "notes": self.notes,
            "tally": self.tally,
        }
        return json.loads(json.dumps(data, default=asdict))

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return card.as_text(self.as_data())

    def _repr_html_(self) -> str:
        return card.as_html(self.as_data())

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return {card.MIME_TYPE: self.as_data()}


def _as_data(finding: Finding, illustrated: bool) -> dict[str, Any]:
    data = {name: getattr(finding, name) for name in ("cause", "message", "line", "code", "grids")}
    if illustrated and (example := finding.example):
        data["example"] = {
            "inputs": example_figures.inputs(example),
            "outputs": example_figures.outputs(example),
            "difference": example_figures.first_difference(example),
            "pictures": example_figures.pictures(example.larger),
        }
    return data
