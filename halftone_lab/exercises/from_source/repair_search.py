"""Automatic program repair: search for a few edits that make a wrong answer right.

locate_faults.py runs this search, and then reports the places of the edits. If there is no complete repair,
the search returns an edit that demonstrably improves the answer, if it has found one.

The search is best-first. When an answer has several faults, fixing one of them seldom makes a whole probe
pass. So a candidate is ranked by how many numbers of the right result, and of the exercise's intermediate
`stages`, it computes. To save time, candidates are run on a few small probes, called guides, and on all the
probes only if they pass the guides.
"""

import heapq
import linecache
import re
import time
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, TypeAlias

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises.exercise import Exercise
from halftone_lab.exercises.findings import Finding
from halftone_lab.exercises.from_results.common_mistakes import comparable, sides
from halftone_lab.exercises.from_results.match_variants import (
    Variant,
    VariantSearch,
    right_variants,
    wrong_variants,
)
from halftone_lab.exercises.from_results.smallest_example import size
from halftone_lab.exercises.from_source.candidate_edits import (
    Edit,
    candidates,
    fault_of,
    is_prompted,
    merged,
    tier_of,
)
from halftone_lab.exercises.from_source.edit_kinds import EditKind
from halftone_lab.exercises.from_source.editable_code import EditableCode
from halftone_lab.exercises.from_source.tracing import Stages
from halftone_lab.exercises.running.call_function import Outcome, Trial
from halftone_lab.exercises.running.student_frames import nested_codes, own_spot
from halftone_lab.exercises.values import flatten, outline

Edits: TypeAlias = frozenset[Edit]

_WORK = 2_500_000  # the budget for one search, in the units of `EditableCode.work`
_GRACE = 0.3  # seconds past the deadline that may be spent on confirming a partial repair
_LATENT = (EditKind.IN_PLACE, EditKind.CLIPPED)  # these edits may have no effect on a small image
_STRIDE = 0.25  # an increase in merit that is too large to be likely by chance
_MOST_FAULTS = 4  # the most groups of edits that one repair combines
_KEPT = 12  # when a guide is added, this many of the best queued candidates are run again and kept
_USUAL = (0.5, 1, 2, 3, 5, 7, 16, 127, 128, 255, 510)  # constants that any exercise might need


class Target:
    """One test input for the search, with its right result under each of the exercise's conventions.

    `special` is true for a probe that tests a special case, which makes it a poor guide.
    """

    def __init__(self, trial: Trial, arguments: tuple[Any, ...], special: bool = False) -> None:
        models = right_variants(trial.exercise)
        self.trial, self.arguments, self.special = trial, arguments, special
        self.answers = [trial.answer(arguments, model.function, **model.options) for model in models]
        self.outline = outline(self.answers[0])
        self.numbers = np.array([flatten(a) for a in self.answers if outline(a) == self.outline])
        self.slack = trial.exercise.atol + trial.exercise.rtol * np.abs(self.numbers).max(initial=0)
        # The numbers that are unlikely to be right by chance.
        self.telling = ~np.isin(self.numbers, (0, 1, 255))
        # Whether passing this target means much. A halftone of only a few dots can be right by chance.
        self.is_telling = bool(self.telling.any() or self.numbers.shape[1] > 11)
        self.keeps_input = False  # if true, a call that modifies its input fails
        self._stages: list[Stages] | None = None

    @property
    def stages(self) -> list[Stages]:
        """The right intermediate values, once for each convention that the exercise's `stages` supports."""
        if self._stages is None:
            self._stages, steps = [], self.trial.exercise.stages
            for model in right_variants(self.trial.exercise):
                with suppress(TypeError):
                    self._stages += [Stages(steps(*self.arguments, **model.options))] if steps else []
        return self._stages

    def run(self) -> Outcome:
        """Call the student's code, with its current edits, on this input."""
        return self.trial.run(self.arguments, self.answers[0])

    def is_met(self, outcome: Outcome) -> bool:
        """Whether the call gave a right result."""
        if outcome.changed and self.keeps_input:
            return False
        return self.trial.is_right(outcome) or any(
            self.trial.agree(outcome.actual, a) for a in self.answers[1:]
        )


@dataclass(frozen=True, eq=False)
class Candidate:
    """A set of edits, and how the code performs with them on some targets."""

    edits: Edits
    merit: float  # a rough measure of how close the code is to right; higher is better
    # For each target, a mask of the right values, leaving out any that could be right by chance.
    evidence: list[Array]
    outcomes: list[Outcome]
    met: list[bool]  # for each target, whether it passed
    behavior: int  # a hash that is equal for edits that have the same effect
    doubt: float = 0  # a penalty for unlikely edits, which is subtracted from `merit`
    family: Edits = frozenset()  # the first group of edits on the search's path to this candidate

    @property
    def crashed(self) -> bool:
        """Whether any call raised an error."""
        return any(outcome.error is not None for outcome in self.outcomes)

    def gain(self, other: "Candidate") -> int:
        """How many more values are right than in `other`, or 0 if any value that was right is now wrong."""
        pairs = list(zip(self.evidence, other.evidence, strict=False))
        if any((theirs & ~ours).any() for ours, theirs in pairs):
            return 0
        return sum(int((ours & ~theirs).sum()) for ours, theirs in pairs)


@dataclass(frozen=True)
class Repair:
    """The result of a search. If `complete` is false, the `edits` improve the code but do not make it right.

    None of the edits of a complete repair can be left out. `leaving` maps a known mistake to edits after
    which that mistake is the only one left. The edits must therefore have fixed the other faults.
    """

    edits: Edits = frozenset()
    complete: bool = False
    leaving: Mapping[Finding, Edits] = field(default_factory=dict)


class RepairSearch:
    """Searches for edits with which `program` passes all the `targets`, until `deadline` at the latest.

    When edited code passes every target, `approve` is called with the edits still applied. It returns whether
    the code also passes the exercise's further tests, and only then is the repair accepted.

    `known` holds the findings of any listed mistakes that explain the student's results. A candidate that
    behaves exactly like one listed mistake is called a milestone: it seems to have one fault left, so it gets
    priority.
    """

    def __init__(
        self,
        program: EditableCode,
        targets: Sequence[Target],
        known: Collection[Finding],
        approve: Callable[[], bool],
        deadline: float,
    ) -> None:
        self.program, self.targets, self.approve, self.deadline = program, targets, approve, deadline
        self.known, self.began = known, time.process_time()
        self.guides: list[Target] = []
        self.leaving: dict[Finding, Edits] = {}
        # The listed mistakes, indexed by their result on the guide `_marker`, for recognizing a milestone
        # quickly.
        self._likenesses: dict[Any, list[Variant]] = {}

    def repair(self, said: str) -> Repair:
        """Search until the code is right or the budget is used up, and return the `Repair`.

        `said` is the text of the findings so far. Edits of the numbers that it mentions are tried first.
        """
        self.program.edit({})
        outcomes = {target: target.run() for target in self.targets}
        for target in self.targets:  # a repair must not introduce a write to the input
            target.keeps_input = not (
                target.trial.exercise.may_change_input or any(o.changed for o in outcomes.values())
            )
        wrong = [target for target, outcome in outcomes.items() if not target.is_met(outcome)]
        if not wrong and self.approve():
            return Repair(complete=True)
        self.guides = _guides(sorted(wrong or outcomes, key=lambda target: size(outcomes[target])))
        for target in self.guides:
            self.program.survey(target.run)
        search = VariantSearch(self.guides[-1].trial, [])
        for model in wrong_variants(exercise := search.trial.exercise, 1):
            if not self.known or (len(self.known) == 2 and model.findings[0] in self.known):
                predicted = search.predict(model, outcomes[self.guides[-1]])
                self._likenesses.setdefault(_key(predicted), []).append(model)
        self._marker = self.guides[-1]
        self.program.work = 0
        texts = sorted({t.answers[0] for t in self.targets if isinstance(t.answers[0], str)})
        groups = candidates(self.program, _numbers(exercise), texts)
        if self.known or not set(exercise.images) & set(exercise.parameters):
            groups = [group for group in groups if fault_of(group) is not EditKind.OWN_RANGE]
        repair = self._search(groups, [group for group in groups if is_prompted(group, said)])
        return replace(repair, edits=self._plainest(repair.edits, groups)) if repair.complete else repair

    def _search(self, groups: list[Edits], prompted: list[Edits]) -> Repair:
        """Run the best-first search over combinations of `groups`, trying the `prompted` groups first.

        The groups are sorted into five lists: the prompted ones, and then tiers 0 to 3. Each step takes the
        best candidate from the queue, and tries adding each group from one list to it. The new candidates
        join the queue, and the old one returns to it with the next list.
        """
        # A group that turns out to help is added to the first list too.
        tiers: list[list[Edits]] = [prompted, [], [], [], []]
        for group in groups:
            tiers[1 + tier_of(group)].append(group)
        queue: list[tuple[float, int, int, int, int, Candidate]] = []
        tried: set[Edits] = set()
        seen: set[int] = set()  # the behaviors so far, for skipping equivalent candidates
        breaking: set[Edits] = set()  # groups that make the unedited code worse; they are not tried again
        leads: list[tuple[int, Edits]] = []  # (gain, group) for groups that might be a partial repair
        # The largest gain so far, with its edits, which get the highest priority.
        strongest: tuple[int, Edits] = (3, frozenset())
        ticket = count()  # breaks ties in the queue
        # The tries spent on each family, so that one false lead cannot take all the time.
        effort = Counter[Edits]()

        def offer(candidate: Candidate, depth: int, tier: int = 0) -> None:
            """Queue `candidate`, which has `depth` groups, to be extended with the list `tiers[tier]`."""
            if tier < len(tiers) and depth < _MOST_FAULTS:
                priority = candidate.merit - candidate.doubt - 0.05 * tier - effort[candidate.family] / 600
                # Single groups are tried before combinations, except that the last list may have to wait.
                urgent = not depth and (tier < 4 or len(self.known) == 1 or not self._spent(0.4))
                priority += 10 * urgent + 20 * (candidate.edits == strongest[1] and depth > 0 and tier < 4)
                heapq.heappush(
                    queue, (-priority, next(ticket), effort[candidate.family], depth, tier, candidate)
                )

        root = self._try(frozenset())
        offer(root, 0)
        while queue and not self._spent(1):
            _, _, spent, depth, tier, parent = heapq.heappop(queue)
            if spent < effort[parent.family]:  # its family has had more tries, so its priority is out of date
                offer(parent, depth, tier)
                continue
            for group in list(tiers[tier]):
                edits = parent.edits | group
                if edits in tried or group in breaking or merged(edits) is None or self._spent(1):
                    continue
                tried.add(edits)
                effort[parent.family] += bool(depth)
                child = self._try(edits, parent)
                if child is None:
                    breaking |= set() if parent.crashed or depth else {group}
                    continue
                if all(child.met):
                    if (failed := self._counterexample(edits)) is True:
                        return Repair(self._needed(edits), True)
                    # The code passes the guides but fails another target, so use that as a guide too.
                    if isinstance(failed, Target) and failed not in self.guides and len(self.guides) < 4:
                        self.guides.append(failed)
                        root, parent, child = map(self._again, (root, parent, child))
                        waiting = heapq.nsmallest(_KEPT, queue)
                        queue.clear()
                        for *_, steps, next_tier, candidate in waiting:
                            offer(self._again(candidate), steps, next_tier)
                if not depth and child.behavior == parent.behavior and fault_of(group) in _LATENT:
                    leads.append((0, group))
                if child.behavior in seen or child.behavior == parent.behavior:
                    continue
                seen.add(child.behavior)
                gain, unlikely = child.gain(parent), max(tier_of(group), min(fault_of(group).tier, 1))
                # Some speculative edit always comes closer by chance, but it makes no value exactly right. So
                # such an edit gets an extra penalty if it has no gain.
                doubt = parent.doubt + 0.04 + 0.05 * unlikely + 0.25 * (unlikely > 0 and not gain)
                doubt -= self._is_milestone(child, root)
                child = replace(child, doubt=doubt, family=parent.family or group)
                if gain > strongest[0] and not root.crashed and child.merit > parent.merit + _STRIDE:
                    strongest = (gain, edits)
                offer(child, depth + 1)
                if gain:
                    tiers[0] += [group] * (group not in tiers[0])
                    leads += [(gain, group)] * (not depth)
                    if depth and gain > 1:
                        tier -= 1  # follow this candidate now, and finish this list later
                        break
            offer(parent, depth, tier + 1)
        return Repair(self._proven(leads), leaving=self.leaving)

    def _again(self, old: Candidate) -> Candidate:
        """Run a candidate again, after the guides have changed."""
        return replace(self._try(old.edits), doubt=old.doubt, family=old.family)

    def _spent(self, share: float) -> bool:
        """Whether this fraction of the time, or of the work budget, has been used."""
        late = time.process_time() > self.began + share * (self.deadline - self.began)
        return late or self.program.work > share * _WORK

    def _try(self, edits: Edits, parent: Candidate | None = None, targets: Sequence[Target] = ()) -> Any:
        """Run the code with `edits` on the `targets`, which default to the guides, and return a `Candidate`.

        Returns None if the edited code does not compile, or if it is clearly worse than `parent`: it raises
        an error where `parent` raised none, or it loses many right values.
        """
        try:
            self.program.edit(merged(edits) or {})
        except (SyntaxError, TypeError, ValueError, RecursionError):
            return None  # such as a `break` moved out of its loop
        merit, evidence, outcomes, met, behavior = 0.0, [], [], [], []
        for n, target in enumerate(targets or self.guides):
            outcomes.append(outcome := target.run())
            if parent and outcome.error and not parent.crashed:
                return None
            right, near, effect = _closeness(target, outcome)
            found = [stages.found(self.program.log) for stages in target.stages]
            self.program.work += 100 + len(found) * (60 + len(self.program.log) // 3)
            met.append(target.is_met(outcome))
            sure = met[-1] and (target.telling.any() or not found)
            evidence.append(np.concatenate([right, *found, [False] * 2]) | sure)
            shares = [s.shares(f).mean() for s, f in zip(target.stages, found, strict=True) if s.steps]
            merit += (
                4 if sure else near + 2 * max(shares, default=0) + (0.2 + 0.4 * target.is_telling) * met[-1]
            )
            behavior.append((effect, *(f.tobytes() for f in found)))
            if parent and n < len(self.guides) - 1 and evidence[n].sum() < 0.8 * parent.evidence[n].sum() - 2:
                return None
        return Candidate(edits, merit / len(met), evidence, outcomes, met, hash(tuple(behavior)))

    def _is_milestone(self, child: Candidate, root: Candidate) -> bool:
        """Whether `child` behaves like a listed mistake that is not yet in `leaving`. If so, add it."""
        models = self._likenesses.get(_key(child.outcomes[self.guides.index(self._marker)].actual), [])
        models = [model for model in models if model.findings[0] not in self.leaving]
        # An edit can also turn one mistake into another, or remove the faulty step altogether.
        if not models or child.outcomes[0].actual is None or not (self.known or child.gain(root)):
            return False
        self.program.edit(merged(child.edits) or {})
        search = VariantSearch(self._marker.trial, [target.run() for target in self.targets[:12]])
        if model := next(filter(search.explains, models), None):
            self.leaving[model.findings[0]] = child.edits
        return bool(model)

    def _proven(self, leads: list[tuple[int, Edits]]) -> Edits:
        """Choose a partial repair from the `leads`, or return no edits if none is convincing.

        On up to eight small targets, the chosen group must make more values right and none wrong. To rule out
        luck, it must also make several targets pass, leave just one listed mistake, or be a tier 0 edit with
        a large gain.
        """
        targets = [target for target in self.targets if target.numbers.shape[1] < 100][:8]
        leads = [lead for lead in leads if fault_of(lead[1]).tier < 2 or len(lead[1]) == 1]
        leads = sorted(leads, key=lambda lead: (fault_of(lead[1]).tier > 0, -lead[0]))[:6]
        if not leads or not targets:
            return frozenset()
        root = self._try(frozenset(), targets=targets)
        for _, edits in leads:
            if time.process_time() > self.deadline + _GRACE:
                break
            child, tier = self._try(edits, targets=targets), fault_of(edits).tier
            passes = [t for t, old, new in zip(targets, root.met, child.met, strict=True) if new and not old]
            passed = sum(target.is_telling for target in passes)
            suspect = tier == 0 and all(map(comparable, root.outcomes)) and child.gain(root) > len(targets)
            # A looser condition makes the code compute more values, and that alone makes more of them right.
            suspect &= fault_of(edits) not in (EditKind.EDGE_TEST, EditKind.COMPARISON, EditKind.ELIF)
            leaves_one = tier < 2 and edits in self.leaving.values()
            if child.gain(root) and (suspect or leaves_one or passed > 1 + (tier > 1)):
                return edits
        return frozenset()

    def _counterexample(self, edits: Edits) -> Target | bool:
        """Return a target that the code fails with these `edits`. If it fails none, return `approve()`."""
        self.program.edit(merged(edits) or {})
        missed = (t for t in (*self.guides, *self.targets) if not t.is_met(t.run()))
        return next(missed, None) or self.approve()

    def _plainest(self, edits: Edits, groups: Sequence[Edits]) -> Edits:
        """Replace the unlikely edits of a complete repair with likelier `groups` that work as well."""
        for fault in sorted({edit.fault for edit in edits}, key=lambda f: -f.rank):
            own = frozenset(edit for edit in edits if edit.fault is fault)
            spots = {edit.spot for edit in own}
            # Removing a step explains the fault better than rearranging the step until it has no effect.
            simpler = [
                g
                for g in groups
                if fault_of(g) is EditKind.EXTRA_STEP and fault.tier == 1 and {e.spot for e in g} == spots
            ]
            simpler += [g for g in groups if fault_of(g).rank < fault.rank and {e.spot for e in g} == spots]
            if len(own) > 1 or fault.tier > 1:
                simpler += [g for g in groups if fault_of(g).tier < fault.tier and len(g) <= len(own)]
            for other in ((edits - own) | group for group in simpler if own):
                if time.process_time() > self.deadline:
                    return edits
                candidate = merged(other) and self._try(other, targets=self.guides[-1:])
                if candidate and all(candidate.met) and self._counterexample(other) is True:
                    edits = self._needed(other)
                    break
        return edits

    def _needed(self, edits: Edits) -> Edits:
        """Drop each edit that the repair can do without, trying the least likely ones first."""
        for edit in sorted(edits, key=lambda edit: (-edit.fault.rank, edit.spot.line, edit.spot.start)):
            if len(edits) > 1 and self._counterexample(edits - {edit}) is True:
                edits -= {edit}
        return edits


def _key(value: Any) -> bytes:
    """A dictionary key for a result: its numbers, rounded to four decimals."""
    return (flatten(value).round(4) + 0.0).tobytes()


def _closeness(target: Target, outcome: Outcome) -> tuple[Array, float, Any]:
    """Compare an outcome with the target's right result, and return three things.

    They are a mask of the right numbers that are unlikely to be right by chance, a score from 0 (the call
    raised an error) to 2 (the result is right), and a key that is equal for equal results.
    """
    nothing = np.zeros(target.numbers.size + 1, bool)
    if outcome.error is not None:
        line = getattr(own_spot(outcome.stack), "line", 0)
        return nothing, 0, (type(outcome.error), line)
    if outcome.actual is None or outline(outcome.actual) != target.outline:
        return nothing, 0.2 + 0.1 * (outcome.actual is not None), repr(outline(outcome.actual))
    ours, theirs = flatten(outcome.actual), target.numbers[0]
    if not ours.size or not np.isfinite(ours @ ours):
        return nothing, 0.4, repr(outcome.actual) if not ours.size else "not finite"
    equal = np.abs(ours - target.numbers) <= target.slack
    lengths = np.sqrt(ours @ ours), np.sqrt(theirs @ theirs)
    miss = np.sqrt((ours - theirs) @ (ours - theirs)) / (sum(lengths) or 1)
    in_proportion = ours.size > 2 and abs(ours @ theirs) > (1 - 1e-9) * lengths[0] * lengths[1]
    weight = 0.6 if target.telling.any() else 0.2  # half of a halftone's dots are right by chance
    near = 0.5 + weight * equal.mean(axis=1).max() + weight * (1 - miss**0.3) + 0.3 * in_proportion
    right = np.append(equal & target.telling, in_proportion and ours.size > 5)
    return right, near, ours.round(6).tobytes()


def _guides(wrong: Sequence[Target]) -> list[Target]:
    """Choose one or two guides from the `wrong` targets, which are sorted by size.

    The first is the smallest one that is neither a special case nor a single row or column, if there is one.
    The second is larger, but under 40 pixels, and is not square if possible.
    """

    def shape(target: Target) -> tuple[int, ...]:
        return sides((*target.arguments, target.answers[0]))

    usual = [target for target in wrong if not target.special] or wrong
    plain = [target for target in usual if min(shape(target)) > 1] or usual
    oblong = [t for t in plain[1:] if len(set(shape(t))) > 1 and min(shape(t)) > 2 and np.prod(shape(t)) < 40]
    small = [target for target in plain[1:] if np.prod(shape(target)) < 40]
    return [plain[0], *(oblong[:1] or small[-1:])]


def _numbers(exercise: Exercise) -> Collection[float]:
    """The constants that an edit may put in place of one of the student's numbers.

    They are the numbers with three or more decimals in the text of the reference's file, the constants and
    keyword defaults of the reference itself, and `_USUAL`.
    """
    reference: Any = exercise.reference
    written = (
        [c for code in nested_codes(reference.__code__) for c in code.co_consts]
        if hasattr(reference, "__code__")
        else []
    )
    given = [*written, *(getattr(reference, "__kwdefaults__", None) or {}).values(), *_USUAL]
    source = "".join(linecache.getlines(reference.__code__.co_filename)) if written else ""
    given = [*map(float, re.findall(r"(?<![=.\d])\d+\.\d{3,}", source)), *given]
    return list(dict.fromkeys(abs(n) for n in given if isinstance(n, int | float) and 0 < abs(n) < np.inf))
