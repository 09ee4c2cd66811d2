"""Add the faulty lines to the findings about a wrong answer. This is the last step of the diagnosis.

`FaultLocator` takes the findings from from_results/, and runs the repair search on the student's code. With a
complete repair, it marks the edited places and describes each fault with the other faults fixed. Without one,
it reports a partial repair, or the first intermediate value that is wrong.

Several functions here match the wording of messages, such as "too large", "You " and "Your function raises".
"""

import ast
import re
import time
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from halftone_lab.exercises.exercise import Exercise, Probe
from halftone_lab.exercises.findings import Finding, Spot
from halftone_lab.exercises.from_results.common_mistakes import STORED, comparable, depends_on_dtype
from halftone_lab.exercises.from_results.explain import describe_fault, experimenter
from halftone_lab.exercises.from_results.failed_calls import fault
from halftone_lab.exercises.from_results.smallest_example import illustrate, size
from halftone_lab.exercises.from_source.candidate_edits import WHOLESALE, Edit, fault_of, merged
from halftone_lab.exercises.from_source.edit_kinds import EditKind
from halftone_lab.exercises.from_source.editable_code import EditableCode
from halftone_lab.exercises.from_source.filter_advice import fitting
from halftone_lab.exercises.from_source.repair_search import Edits, Repair, RepairSearch, Target
from halftone_lab.exercises.from_source.syntax_trees import altered, called, filled
from halftone_lab.exercises.from_source.tracing import first_divergence
from halftone_lab.exercises.running.call_function import ExperimentFailed, Outcome, Trial, widened
from halftone_lab.exercises.values import number

# These causes describe the wrong result, but not the reason for it.
_SYMPTOMS = (
    "mismatch",
    "wrong-shape",
    "ignores-input",
    "returns-input",
    "not-finite",
    "not-binary",
    "border",
)
# All edits of one of these kinds are reported as a single fault that was made in several places.
_HABITS = (
    *WHOLESALE,
    EditKind.SWAPPED,
    EditKind.EDGE_UNTESTED,
    EditKind.ROWS_AND_COLUMNS,
)
_EXPERIMENTS = 0.3  # seconds past the deadline that may be spent on measuring the effect of a fault
# These causes say which pixels are wrong, but not why.
_PLACES = ("border-error", "border-skipped", "pixels-skipped")
_SHAPES = ("wrong-shape", "wrong-length")
# Edits of these kinds are described even if other edits of the repair may only compensate for each other.
_CERTAIN = (
    EditKind.NO_RETURN,
    EditKind.RESULT_DISCARDED,
    EditKind.EARLY_RETURN,
    EditKind.ROUNDED,
    EditKind.NARROW_TYPE,
    EditKind.CLIPPED,
)
_MENDABLE = "Changing the marked code can fix your function, so look there first."
# These kinds are a more informative `cause` than their effect on the results.
_OWN_CAUSES = (EditKind.EARLY_RETURN, EditKind.IGNORES_ARGUMENT)


class FaultLocator:
    """Finds the lines that are responsible for the wrong `outcomes`, of which there is one for each probe.

    `real` calls the student's unedited function. Helpers named in `trusted` are not edited. `deadline` is the
    value of `time.process_time()` at which the search ends.
    """

    def __init__(
        self,
        real: Trial,
        probes: Sequence[Probe],
        outcomes: Sequence[Outcome],
        trusted: Collection[str],
        deadline: float,
    ) -> None:
        self.real, self.exercise, self.deadline = real, real.exercise, deadline
        self.program = EditableCode(real.function, trusted)
        # Both of these call the editable copy. `narrow` passes images as they are, and `wide` passes uint8
        # images as floats. The search uses `wide`, and `_narrowness` looks for uint8 faults separately.
        self.narrow = Trial(self.exercise, self.program, real.watch)
        self.wide = replace(self.narrow, widen=True)  #
        self.probes, self.outcomes = probes, outcomes
        self.wrong = [outcome for outcome in outcomes if not real.is_right(outcome)]

    def findings(self, seen: Sequence[Finding], fresh: Sequence[Probe]) -> list[Finding]:
        """Return improved versions of the findings `seen`, with lines marked where that is possible.

        `fresh` is a second draw of the probes. A repair must pass these too, so that it cannot fit by chance.
        """
        if not self._is_faithful():
            return list(seen)
        changed = [self._with_origin(finding) for finding in seen if finding.cause == "input-changed"]
        seen = [finding for finding in seen if finding.cause != "input-changed"]
        if not seen:
            return changed
        listed = [mistake.finding for mistake in self.exercise.mistakes]
        known = [finding for finding in seen if finding in listed]
        said = " ".join(finding.message for finding in seen)
        targets = [Target(self.wide, probe.arguments, bool(probe.blame)) for probe in (*self.probes, *fresh)]
        repair = RepairSearch(self.program, targets, known, self._approves, self.deadline).repair(said)
        found = (
            self._mended(seen, known, repair.edits)
            if repair.complete
            else self._unmended(seen, known, repair)
        )
        if found and not any(finding.code for finding in found):
            found += [
                Finding("unused", f"`{name}` is computed here, and never used.").at(spot)
                for name, spot in self.program.unused()
            ]
        source = "\n".join(map(ast.unparse, self.program.trees.values()))
        return [*(fitting(finding, source) for finding in found or seen), *changed]

    def _mended(self, seen: Sequence[Finding], known: Sequence[Finding], every: Edits) -> list[Finding]:
        """The findings for a complete repair, whose edits are `every`: normally one for each fault.

        `known` holds the findings in `seen` that are listed mistakes of the exercise.
        """
        faults = _by_fault(every)
        # Speculative edits may only be compensating for the wrong scale, so they are left out in this case.
        if any(edit.fault is EditKind.OWN_RANGE for edit in every):
            first, *rest = sorted(faults, key=lambda edits: fault_of(edits) is not EditKind.OWN_RANGE)
            rest = [edits for edits in rest if fault_of(edits).tier == 0]
            return [self._illustrated(_plainly(first), frozenset()), *map(_plainly, rest)]
        if len(faults) > 1 == len(seen) == len(known):  # one listed mistake that takes several edits to fix
            found = [(replace(known[0], example=None).at(*(edit.spot for edit in every)), every)]
        else:
            found = self._described(seen, known, every)
        found.sort(key=lambda pair: pair[0].cause != "exception")
        typed = list(self._narrowness(every))
        findings = [finding for finding, _ in found]
        if found and not typed and self.wrong:
            findings[0] = self._illustrated(findings[0], every - found[0][1])
        return [*typed, *findings]

    def _unmended(self, seen: Sequence[Finding], known: Sequence[Finding], repair: Repair) -> list[Finding]:
        """The findings when there is no complete repair: `seen`, plus what is confirmed about the lines."""
        typed = list(self._narrowness(repair.edits))
        self._edit(frozenset())
        rest = [finding for finding in seen if not (typed and finding.cause == "uint8-arithmetic")]
        if len(known) == 2:  # edits that leave only one of the two mistakes must have fixed the other
            lines = {a: [e.spot for e in repair.leaving.get(b, ())] for a, b in (known, known[::-1])}
            return [*typed, *(finding.at(*lines.get(finding, ())) for finding in rest)]
        proven = [_plainly(repair.edits)] if repair.edits else []
        if proven and known:  # the listed mistake is the only fault, so the partial repair belongs to it
            spots = [edit.spot for edit in repair.edits]
            return [*typed, *(finding.at(*spots) if finding in known else finding for finding in rest)]
        if rest and not proven:
            rest[0] = self._first_sign(rest[0])
        if rest and rest[0].cause in _SYMPTOMS:
            if not proven:
                return [*typed, *self._traced(rest)]
            first = replace(proven[0], message=f"{proven[0].message} There may be other faults too.")
            rest = [finding for finding in rest if finding.cause != "mismatch"]
            return [*typed, self._illustrated(first, frozenset()), *rest]
        if rest and not proven and not rest[0].code and rest[0].cause in _PLACES:
            rest = self._traced(rest)
        return [*typed, *rest[:1], *proven, *rest[1:]]

    def _first_sign(self, finding: Finding) -> Finding:
        """Mark the line where a wrong shape, NaN or infinity first appears in the finding's example."""
        example = finding.example
        if finding.code or not example or not isinstance(example.actual, np.ndarray):
            return finding
        self.narrow.run(tuple(example.arguments.values()), example.expected)
        numbers = [(spot, v) for spot, v in self.program.log if isinstance(v, float | np.ndarray)]
        shape = example.actual.shape
        if shape and shape != np.shape(example.expected):
            sign, spots = "An array of your result's shape", [s for s, v in numbers if np.shape(v) == shape]
            if any(np.shape(given) == shape for given in example.arguments.values()):
                return finding  # many values have the shape of the input, so it points to no line
        elif not np.isfinite(example.actual).all():
            sign, spots = "NaN or infinity", [s for s, v in numbers if not np.isfinite(v).all()]
        else:
            return finding
        if not spots:
            return finding
        message = f"{finding.message} {sign} first appears on the marked line."
        if "too large" in message and any(called(node) == "pad" for node in self.program.spots):
            message += " Padding must be cut off again at the end."
        return replace(finding, message=message).at(spots[0])

    def _with_origin(self, finding: Finding) -> Finding:
        """For a finding whose marked line writes to an array, also mark the line that created the array."""
        lines = {(line.function, line.number) for line in finding.code if line.marked}
        spot = next((s for s in self.program.spots.values() if (s.function, s.line) in lines), None)
        return finding.at(replace(spot, start=0, end=None), self.program.origin(spot)) if spot else finding

    def _edit(self, edits: Edits) -> None:
        self.program.edit(merged(edits) or {})

    def _is_faithful(self) -> bool:
        """Whether the editable copy behaves like the student's function on the two smallest wrong probes.

        It may not, if the function has a decorator or its file has changed since it was defined.
        """
        for outcome in sorted(self.wrong, key=size)[:2] if not self.exercise.random else ():
            ours, again = (
                trial.run(outcome.arguments, outcome.expected) for trial in (self.narrow, self.real)
            )
            steady = self.real.agree(again.actual, outcome.actual)
            if type(ours.error) is not type(outcome.error) or (
                steady and not self.real.agree(ours.actual, outcome.actual)
            ):
                return False
        return True

    def _approves(self) -> bool:
        """Whether the code, with its current edits, passes the exercise's `verify` tests, if it has any."""
        verify = self.exercise.verify
        try:
            return not (
                verify and any(verify(experimenter(self.wide, self.deadline), np.random.default_rng(0)))
            )
        except ExperimentFailed:
            return False

    def _described(
        self, seen: Sequence[Finding], known: Sequence[Finding], every: Edits
    ) -> list[tuple[Finding, Edits]]:
        """Split the repair `every` into faults, and return (finding, edits) for each.

        Some edits may only compensate for each other, and describing them separately would report faults that
        the student did not make. Their lines are marked without a description.
        """
        effects = {edits: self._effect(edits, every, seen) for edits in _by_fault(every)}
        for first, second in combinations(list(effects), 2):
            one, other = effects.get(first), effects.get(second)
            if one and other and one.cause == other.cause != "exception":
                del effects[first], effects[second]
                effects[first | second] = self._effect(first | second, every, seen)
        failures = {_failure(fault(self.exercise, o)) for o in self.wrong if not comparable(o)}
        # An effect is an artifact of the repair if it is a crash or a wrong shape that the student's code
        # does not have, or if listed mistakes account for all the faults and it is not one of them.
        foreign = [
            edits
            for edits, effect in effects.items()
            if effect
            and (
                _failure(effect) not in failures
                if effect.cause in ("exception", *_SHAPES)
                else len(known) == len(effects) > 1 and effect.cause not in [k.cause for k in known]
            )
        ]
        # Speculative edits whose effect could not be described.
        mute = [edits for edits, effect in effects.items() if not effect and fault_of(edits).tier > 1]
        said = [finding.message for finding in seen]
        if len(effects) == 1 or not (foreign or len(mute) > 1):
            return [
                (_told(None if e in foreign else effects[e], e, e != every, said, self.exercise), e)
                for e in effects
            ]
        found = []
        for edits, effect in effects.items():
            shown = effect if effect and effect.message in said else None
            if shown or fault_of(edits) in _CERTAIN:
                found.append((_told(shown, edits, True, said, self.exercise), edits))
        rest = every.difference(*(edits for _, edits in found))
        spots, told = [edit.spot for edit in rest], [finding.cause for finding, _ in found]
        others = [
            replace(f, example=None) for f in seen if f.cause not in (*told, "uint8-arithmetic", "mismatch")
        ]
        if len(others) == 1 and rest and not others[0].code:
            return [*found, (replace(others[0], message=f"{others[0].message} {_MENDABLE}").at(*spots), rest)]
        marks = [Finding("mismatch", _MENDABLE).at(*spots)] if rest else []
        return [*found, *((finding, rest) for finding in (*others, *marks))]

    def _effect(self, edits: Edits, every: Edits, seen: Sequence[Finding]) -> Finding | None:
        """Describe the fault that `edits` fix, by running the code with the other edits of `every` applied.

        Returns None if the results cannot be explained.
        """
        self._edit(every - edits)
        outcomes = [self.wide.run(outcome.arguments, outcome.expected) for outcome in self.outcomes]
        marked = "".join(line.text[slice(*line.marked)] for line in _plainly(edits).code if line.marked)
        numeric = fault_of(edits) is EditKind.CONSTANT or not re.search("[A-Za-z]", marked)
        effect = describe_fault(self.wide, self.probes, outcomes, numeric, self.deadline + _EXPERIMENTS)
        hurried = time.process_time() > self.deadline + _EXPERIMENTS
        if len(seen) == 1 and every == edits and (hurried or all(map(self.wide.is_right, outcomes))):
            # This is the only fault, so the first finding already describes it. It may be a fault that only
            # `verify` can detect.
            return seen[0]
        return effect

    def _illustrated(self, finding: Finding, others: Edits) -> Finding:
        """Add an example to `finding`, if possible one that still fails with the edits `others` applied."""
        self._edit(others)

        def shows(arguments: tuple[Any, ...]) -> bool:
            target = Target(self.wide, arguments)
            return not target.is_met(target.run())

        crashes = [outcome for outcome in self.wrong if outcome.error and finding.cause == "exception"]
        values = [outcome for outcome in self.wrong if comparable(outcome) and finding.cause != "wrong-shape"]
        wrong = crashes or [outcome for outcome in values if shows(outcome.arguments)] or self.wrong
        return replace(finding, example=illustrate(self.real, wrong, self.outcomes[0].arguments, shows))

    def _narrowness(self, edits: Edits) -> Iterator[Finding]:
        """Yield a finding if the code, with `edits` applied, gives other results for uint8 than for floats.

        The finding marks the line on which the two calls first differ, if that can be found.
        """
        self._edit(edits)
        real, wide = self.real, replace(self.real, widen=True)
        pairs = ((o, wide.run(o.arguments, o.expected)) for o in sorted(self.wrong, key=size))
        if all(after.actual is None or real.agree(before.actual, after.actual) for before, after in pairs):
            return  # the unedited code has no such fault, though an edit may have removed its conversion
        for outcome in sorted(self.wrong, key=size):
            narrow = self.narrow.run(outcome.arguments, outcome.expected)
            if not self.narrow.is_right(narrow) and (finding := depends_on_dtype(self.narrow, narrow)):
                break
        else:
            return

        def divergence(arguments: tuple[Any, ...]) -> tuple[Spot, Any, Any] | None:
            self.narrow.run(arguments, outcome.expected)
            log = self.program.log
            self.narrow.run(widened(arguments), outcome.expected)
            return first_divergence(log, self.program.log)

        def shows(arguments: tuple[Any, ...]) -> bool:
            ours, theirs = (
                trial.run(arguments, outcome.expected).actual for trial in (self.narrow, self.wide)
            )
            return not self.narrow.agree(ours, theirs)

        example = illustrate(self.real, self.wrong, self.outcomes[0].arguments, shows)
        message, spots = finding.message, list[Spot | None]()
        calls = (tuple(example.arguments.values()), outcome.arguments)
        parting = None if narrow.error else next(filter(None, map(divergence, calls)), None)
        if narrow.error:
            finding = self._with_origin(finding)
        elif parting and np.asarray(parting[1]).dtype.kind in "iu":
            spot, ours, theirs = parting
            stores = any(isinstance(node, ast.stmt) and at == spot for node, at in self.program.spots.items())
            spots, message = [spot, self._needs_floats(edits, spot)], STORED if stores else message
            message += f" Line {spot.line} gives {ours} where floats give {number(theirs)}."
        else:
            message = "Your function gives other results for uint8 tones than for the same tones as floats."
            if parting:
                spots = [parting[0]]
                message += " They first differ on the marked line."
        for node, spot in self.program.spots.items():
            if isinstance(node, ast.Expr) and called(node.value) == "astype":
                message += f" `astype` returns a new array, and line {spot.line} does not keep it."
                spots = [spot]
                break
        yield replace(finding, message=message, example=example).at(*spots)

    def _needs_floats(self, edits: Edits, sign: Spot) -> Spot | None:
        """The place of an assignment above `sign` that fixes the uint8 fault if it gives floats, or None."""
        calls = [o for o in sorted(self.wrong, key=size) if size(o) < 200][-3:]
        due = [self.wide.run(o.arguments, o.expected).actual for o in calls]
        for node, spot in self.program.spots.items():
            if (
                calls
                and isinstance(node, ast.Assign)
                and spot.function == sign.function
                and spot.line < sign.line
            ):
                floats = altered(node, value=filled("np_.asarray(A, float)", node.value))
                self.program.edit({**(merged(edits) or {}), node: floats})
                results = (self.narrow.run(o.arguments, o.expected).actual for o in calls)
                if all(map(self.narrow.agree, results, due)):
                    return spot
        return None

    def _traced(self, seen: list[Finding]) -> list[Finding]:
        """Add the first wrong intermediate value to the first finding in `seen`, if tracing can find it.

        A "mismatch" finding names no cause, so it is replaced altogether.
        """
        first = seen[0]
        shown = first.example.arguments.values() if first.example else None
        if shown is None or first.cause == "wrong-shape":
            return seen
        target = Target(self.wide, tuple(shown))
        target.run()
        log = self.program.log
        stages = max(target.stages, key=lambda stages: stages.found(log).sum(), default=None)
        if not stages or not (traced := stages.first_difference(log)):
            return seen
        if first.cause == "mismatch":
            return [replace(traced, example=first.example), *seen[1:]]
        marked = first if first.code else replace(first, line=traced.line, code=traced.code)
        if first.code and traced.code:
            return seen
        return [replace(marked, message=f"{first.message} {traced.message}"), *seen[1:]]


def _told(
    effect: Finding | None, edits: Edits, among_others: bool, said: Sequence[str], exercise: Exercise
) -> Finding:
    """Build the finding for one fault, from its `effect` on the results, if known, and its `edits`.

    `among_others` is true if the code has other faults too. `said` holds the messages that are true of the
    unedited code, which therefore need no remark about the other faults.
    """
    plain, kind, spots = _plainly(edits), fault_of(edits), [edit.spot for edit in edits]
    if effect is None:
        return plain
    message = fitting(effect.at(*spots), "").message
    if effect.cause == "exception":
        if effect.code and not {s.line for s in spots} & {c.number for c in effect.code if c.marked}:
            where = effect.line.split(":")[0].capitalize()
            message = message.replace("Your function raises", f"{where}, raises")
    elif among_others and not message.startswith("You ") and effect.message not in said:
        message = f"With the other faults fixed, {message[0].lower()}{message[1:]}"
    # If the results have already identified the mistake, the sentence for a speculative edit adds nothing.
    named = effect.grids or effect in [mistake.finding for mistake in exercise.mistakes]
    if kind.tier == 0 or not (named or (kind.tier > 1 and len(edits) > 1)):
        message = f"{message} {plain.message}"
    cause = plain.cause if effect.cause in _SYMPTOMS or kind in _OWN_CAUSES else effect.cause
    return replace(effect, cause=cause, message=message, example=None).at(*spots)


def _failure(finding: Finding) -> str:
    """The message about a failed call, without the advice that follows the quoted error."""
    return finding.message.partition("`.")[0]


def _by_fault(edits: Edits) -> list[Edits]:
    """Split a repair into groups of edits that each fix one fault, in the order of the code.

    Edits belong together if they are of the same kind and are alike, on one line or among the `_HABITS`. They
    also belong together if they change the same expression.
    """
    groups: list[list[Edit]] = []
    for edit in sorted(edits, key=lambda edit: (edit.spot.line, edit.spot.start, edit.fault.name)):
        for group in groups:
            alike = any(edit.pattern == other.pattern or edit.spot.line == other.spot.line for other in group)
            if (group[0].fault is edit.fault and (alike or edit.fault in _HABITS)) or _entwined(
                group[0], edit
            ):
                group.append(edit)
                break
        else:
            groups.append([edit])
    return list(map(frozenset, groups))


def _entwined(first: Edit, second: Edit) -> bool:
    """Whether two edits change the same expression, so that it makes no sense to apply only one of them."""
    (a, b), reworking = (first.spot, second.spot), (first.fault, second.fault)
    apart = any(kind.tier == 0 or kind is EditKind.MISSING_STEP for kind in reworking)
    return not apart and a.line == b.line and (a.end is None or b.start < a.end)


def _plainly(edits: Edits) -> Finding:
    """A finding that marks the places of `edits` and gives the sentence for their kind of fault.

    A speculative kind is introduced with "Most likely". A short piece of marked code is quoted in the
    sentence.
    """
    kind = fault_of(edits)
    message = kind.value if kind.tier == 0 else f"Most likely, {kind.value[0].lower()}{kind.value[1:]}"
    if len(steps := {edit.step for edit in edits}) == 1 and (step := steps.pop()):
        message = f"Most likely, the marked value lacks a step: {step}."
    if any(edit.fault is not kind for edit in edits):
        message = "The marked code does not compute the value that this step needs."
    finding = Finding(kind.cause, message).at(*(edit.spot for edit in edits))
    marked = {line.text[slice(*line.marked)] for line in finding.code if line.marked}
    if len(edits) == len(marked) == 1 and len(text := marked.pop()) < 32 and "`" not in text:
        return replace(finding, message=re.sub(r"marked \w+", lambda m: f"{m[0]} `{text}`", message, count=1))
    return finding
