"""Score the exercises in one notebook.

The grader and `hand_in` both use this module, so a student who hands in sees how the work will be graded.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from halftone_lab.course.scoring.checking_kernel import CheckingKernel
from halftone_lab.course.scoring.exercise_score import ExerciseScore, digest
from halftone_lab.course.scoring.watchdog import KernelStopped
from halftone_lab.exercises.checking.card import as_text
from halftone_lab.files.text import clean
from halftone_lab.notebook import slicing
from halftone_lab.notebook.copies import StudentNotebook
from halftone_lab.notebook.statements import Statement

_MOST_TEXT = 50_000  # characters of code that are stored
_REFUSED = ("confined", "It uses the network, or a file outside its own folder. Grading allows neither.")
_NO_FILE = (
    "no-file",
    "A file or folder was not found. Grading has only the files that were handed in, and does not run the"
    " cells that would make others.",
)


class NotebookScorer:
    """Runs and scores one student's exercises in a `CheckingKernel`."""

    def __init__(self, kernel: CheckingKernel) -> None:
        self.kernel = kernel
        self.checks = 0  # how many exercises were run, as opposed to reused from an earlier run
        self._fatal: dict[Statement, KernelStopped] = {}  # statements that killed the kernel

    def scores(
        self, notebook: StudentNotebook, earlier: Mapping[str, ExerciseScore] = {}, surroundings: str = ""
    ) -> dict[str, ExerciseScore]:
        """Return the score of each exercise, by name.

        `surroundings` is a digest of everything other than the notebook that affects a score. A score from
        `earlier` is reused if the code and `surroundings` are unchanged, unless the code lacked a package or
        reached a limit and the limits have changed since.
        """
        results, best = {}, dict[str, Statement]()
        for name in notebook.handout.exercises:
            plans = slicing.plans(notebook.program, name, best)
            sources = [[(each.cell < 0, slicing.as_cell(each)) for each in plan] for _, plan in plans]
            inputs = digest(surroundings, sources, notebook.program.broken.get(name))
            result = earlier.get(name)
            if (
                not result
                or result.inputs != inputs
                or result.limits not in ("", repr(self.kernel.limits))
                or _lacks_a_package(result)  # the package may have been installed since
            ):
                result = replace(self._best_of(notebook, name, plans), inputs=inputs)
            if result.share == 1 and (versions := slicing.versions(notebook.program, name)):
                best[name] = versions[result.version]
            results[name] = result
        return results

    def _best_of(
        self, notebook: StudentNotebook, name: str, plans: list[tuple[int, list[Statement]]]
    ) -> ExerciseScore:
        """Try the `plans` (see `slicing.plans`) until one gets full credit, and return the best score."""
        broken = notebook.program.broken.get(name)
        if not any(name in each.binds or each.opaque for each in plans[0][1]):
            return _with_syntax_error(ExerciseScore(), broken, shown=True) if broken else _not_started(name)
        self.checks += 1
        tried = []
        for index, plan in plans:
            tried.append(replace(self._try(notebook, name, plan), version=index))
            if tried[-1].share == 1:
                break
        result = max(tried, key=_promise)
        result.limits = max(each.limits for each in tried)
        if broken and result.share != 1:
            result = _with_syntax_error(result, broken, shown=not slicing.versions(notebook.program, name))
        if (count := plans[-1][0] + 1) > 1:
            result.repairs.append(f"`{name}` is defined in {count} ways; the best one counts.")
        return result

    def _try(self, notebook: StudentNotebook, name: str, plan: list[Statement]) -> ExerciseScore:
        """Score one plan. If it fails and an import was missing, try again with that module mocked.

        If the code really needs the missing module, the share is None, so that an instructor looks at it.
        """
        result, missing, _ = self._attempt(notebook, name, plan, lenient=False)
        if missing and result.share != 1:  # the student may have a package that this computer lacks
            result, more, used = self._attempt(notebook, name, plan, lenient=True)
            if result.share == 1:
                result.repairs.append(
                    f"{_listed(missing + more)} cannot be imported here, and was not needed."
                )
            elif needed := missing if result.limits else used:
                why = f"It uses {_listed(needed)}, which cannot be imported here."
                result = ExerciseScore(share=None, findings=[("missing-package", why)])
        result.text = "\n\n".join(each.source for each in plan)[:_MOST_TEXT]
        result.content = digest([each.canonical for each in plan])
        if restored := sorted({name for each in plan if each.cell < 0 for name in each.binds}):
            result.repairs.append(f"Restored the lesson's own line for {_listed(restored)}.")
        return result

    def _attempt(
        self, notebook: StudentNotebook, name: str, plan: list[Statement], *, lenient: bool
    ) -> tuple[ExerciseScore, list[str], list[str]]:
        """Run `plan` and check it. Return the score, the missing modules, and the missing ones it used."""
        troubles, report = self._prepare(notebook, name, plan, lenient), {}
        try:
            result = _result(report := self.kernel.check(name))
            if report.get("diagnosable"):
                result = _with_diagnosis(result, self.kernel.diagnose(name))
        except KernelStopped as stop:
            result = ExerciseScore(findings=[(stop.cause, stop.message)], limits=repr(self.kernel.limits))
        if any(each in self._fatal for each in plan):
            result.limits = repr(self.kernel.limits)
        if result.share != 1:
            result.findings += troubles[:3]
            if report.get("refused") and self.kernel.launcher.confinement:
                result.share = None  # it may have worked on the student's computer, so a person decides
                result.findings.append(_REFUSED)
            elif report.get("no-file"):
                result.findings.append(_NO_FILE)
        missing, used = (re.findall(r"[\w.]+", str(report.get(key, ""))[:300]) for key in ("missing", "used"))
        return result, missing, used

    def _prepare(
        self, notebook: StudentNotebook, name: str, plan: list[Statement], lenient: bool
    ) -> list[tuple[str, str]]:
        """Run the statements of `plan`, and return their errors as (cause, message).

        If a statement kills the kernel, start again without that statement, up to three tries in all.
        """
        folder = notebook.file.path.parent
        for _ in range(3):
            self.kernel.begin(folder, name, lenient=lenient)
            troubles = []
            for statement in plan:
                where = f"Line {statement.line} of cell {statement.cell + 1}"
                if stop := self._fatal.get(statement):
                    troubles.append((stop.cause, f"{where} was left out. {stop.message}"))
                    continue
                try:
                    if error := self.kernel.run(slicing.as_cell(statement)):
                        troubles.append(("cell-failed", f"{where} raised {error}"))
                except KernelStopped as stopped:
                    self._fatal[statement] = stopped
                    break
            else:
                return troubles
        # Each failure may have cost the whole time limit, so give up: the check will find nothing defined.
        self.kernel.begin(folder, name)
        return [(stop.cause, stop.message) for each in plan if (stop := self._fatal.get(each))]


def _not_started(name: str) -> ExerciseScore:
    # The finding is hashed into `content`. Rewording it would send work that has a mark to review.
    finding = ("not-started", f"`{name}` has not been written.")
    return ExerciseScore(findings=[finding], content=digest(finding))


def _with_syntax_error(result: ExerciseScore, broken: slicing.BrokenCell, *, shown: bool) -> ExerciseScore:
    """Add the finding for a cell that Python cannot read. If `shown`, that cell is the student's answer."""
    result.findings.insert(_lacks_a_package(result), ("syntax-error", broken.message))
    if shown:
        result.text, result.content = broken.source[:_MOST_TEXT], digest(broken.source)
    return result


def _lacks_a_package(result: ExerciseScore) -> bool:
    return any(cause == "missing-package" for cause, _ in result.findings)


def _promise(result: ExerciseScore) -> tuple[bool, bool, float]:
    """The sort key for choosing the best score.

    A version that lacked a package or was refused something ranks just below full credit, because it may be
    correct.
    """
    may_be_right = any(cause in ("missing-package", "confined") for cause, _ in result.findings)
    return result.share == 1, may_be_right, -1 if result.share is None else result.share


def _listed(names: list[str]) -> str:
    return ", ".join(f"`{name}`" for name in dict.fromkeys(names))


def _result(report: dict[str, Any]) -> ExerciseScore:
    """Convert the judge's report to a score."""
    if "score" not in report or not 0 <= report["score"] <= 1:
        message = clean(f"The check itself failed on this code ({str(report.get('error'))[:300]}).")
        return ExerciseScore(share=None, findings=[("check-failed", message)])
    card = report["card"] if report["card"].get("status") != "passed" else {}
    return ExerciseScore(share=float(report["score"]), findings=_tidy(report["findings"]), card=_small(card))


def _with_diagnosis(result: ExerciseScore, diagnosis: dict[str, Any]) -> ExerciseScore:
    """Take the words and the card from the student's process, which can mark lines. The share stays.

    A check on samples knows less than the judge's did. So it is used only if it marks a line, and the judge
    found either the same cause or none.
    """
    with suppress(KeyError, IndexError, TypeError, ValueError):
        card = {**diagnosis["card"], "score": result.share}
        as_text(card)  # this fails unless it is a card
        found = card["findings"]
        findings = [(each["cause"], f"{each['message']}\n{each['line']}".strip()) for each in found]
        adds_a_line = found[0]["line"] and result.findings[0][0] in (found[0]["cause"], "mismatch")
        if card["status"] == "failed" and (adds_a_line or not diagnosis["on_samples"]):
            return replace(result, findings=_tidy(findings), card=_small(card))
    return result


def _tidy(findings: list[tuple[Any, Any]]) -> list[tuple[str, str]]:
    return [(clean(str(cause)[:60]), clean(str(text)[:2000])) for cause, text in findings[:20]]


def _small(card: dict[str, Any]) -> dict[str, Any]:
    return card if len(str(card)) < 200_000 else {}
