"""Random histories of a class, played through a real gradebook and compared with `class_model`."""

import copy
import itertools
import os
import random
import re
import shutil
import tempfile
import time
from base64 import b64encode
from contextlib import ExitStack
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from halftone_lab.course.grading.gradebook.database import open_book
from halftone_lab.course.grading.gradebook.merging import merge_marks
from halftone_lab.course.grading.marking.pages import MarkingPages
from halftone_lab.course.grading.records.answer_key import GradedItem, KeyLesson
from halftone_lab.course.grading.records.attempts import Attempt, enroll
from halftone_lab.course.grading.records.scores import GradedLesson
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.grading.review.remedies import effect_of
from halftone_lab.course.grading.review.sentences import describe
from halftone_lab.course.grading.review.settle import Request, decisions_for
from halftone_lab.course.scoring.exercise_score import ExerciseScore
from tests.course.grading.totals.class_model import LESSONS, Marking, Model, Upload

DUE = datetime(2026, 10, 5, 23, 59, tzinfo=timezone(timedelta(hours=-4)))
STUDENTS = st.sampled_from([7, 7, 8, 9])
ANY = st.integers(0, 99)  # picks from a list that is only known when the rule runs
WORK = st.tuples(
    st.sampled_from([0, 2]),
    st.sampled_from(["{} says a", "{} says a", "{} says b", "{} says c", "All say d"]),
)


def pick(choices, index):
    return list(choices)[index % len(choices)]


def by_id(review):
    return {int(each.person.member.label): each for each in review.standings if each.person.member}


def set_zone(zone):
    if hasattr(time, "tzset"):  # Windows cannot change its zone
        os.environ.update(TZ=zone) if zone else os.environ.pop("TZ", None)
        time.tzset()


class Grading(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.stack = ExitStack()
        self.folder = Path(self.stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        self.stack.callback(set_zone, os.environ.get("TZ"))
        (self.folder / "ours").mkdir()
        self.book = self.stack.enter_context(open_book(self.folder / "ours", create=True))
        self.copies = []  # each marker's (gradebook, model)
        self.accepted = {}  # decision -> what the accepted review was about
        self.serial = itertools.count()

    def teardown(self):
        self.stack.close()

    @property
    def review(self):
        return Review(self.book.facts())

    @initialize(
        system=st.sampled_from(["", "Blackboard"]), work=st.fixed_dictionaries(dict.fromkeys(LESSONS, WORK))
    )
    def begin(self, system, work):
        self.system, self.model = system, Model(two_accounts_clash=bool(system))
        self.new_key(4)
        self.new_roster((7, 8, 9), zeros=True)
        self.new_deadline(0)
        self.download(7, 0, work, marked=True)

    # What changes around the grades

    @rule(question=st.sampled_from([4, 8]))
    def new_key(self, question):
        items = (GradedItem("check-f", 2), GradedItem("answer-why", question))
        lessons = [KeyLesson(name, items, None) for name in LESSONS]
        self.book.start_grading(lessons, {"lessons": LESSONS, "assigned": True})
        self.model.question = question

    @rule(students=st.sampled_from([(7, 8, 9), (9, 8, 7), (8, 7)]), zeros=st.booleans())
    def new_roster(self, students, zeros):
        rows = "".join(f"{'00' * zeros}{each},Student {'GHI'[each - 7]}\n" for each in students)
        self.book.remember(roster=["roster.csv", b64encode(f"username,name\n{rows}".encode()).decode()])
        self.model.roster = students

    @rule(hours=st.sampled_from([0, 24]))
    def new_deadline(self, hours):
        self.book.remember(
            late={"due": (DUE + timedelta(hours=hours)).isoformat("T", "minutes"), "daily": 10}
        )
        self.model.deadline = hours

    @rule(zone=st.sampled_from(["UTC0", "AAA+11", "BBB-13"]))
    def new_time_zone(self, zone):
        set_zone(zone)

    @rule(
        account=st.sampled_from([7, 7, 8, 9, 66]),
        hour=st.integers(-30, 75),
        work=st.dictionaries(st.sampled_from(LESSONS), WORK, min_size=1),
        marked=st.booleans(),
    )
    def download(self, account, hour, work, marked):
        while hour in (each.hour for each in self.model.uploads.values()):
            hour += 1
        work = {lesson: (points, text.format(account)) for lesson, (points, text) in work.items()}
        when, serial = DUE + timedelta(hours=hour), str(next(self.serial))
        attempt = Attempt(f"00{account}", system=self.system, content=serial, files=[serial])
        attempt.made = when.astimezone(timezone(timedelta(hours=9))).isoformat()
        attempt.time = when.replace(tzinfo=None).isoformat() if self.system else ""
        assert enroll([attempt], self.book.attempts(), serial) == []
        graded = dict.fromkeys(LESSONS, GradedLesson("missing"))
        for lesson, (points, text) in work.items():
            code, answer = (
                ExerciseScore(share=points / 2, content=str(points)),
                ExerciseScore(text, None, content=text),
            )
            graded[lesson] = GradedLesson("found", results={"check-f": code, "answer-why": answer}, seen=True)
        self.book.store(attempt, graded)
        self.model.uploads[attempt.number] = Upload(attempt.number, account, hour, work)
        if marked:
            self.mark_what_waits()

    @rule(which=ANY, rewritten=st.booleans(), then=st.sampled_from(["", "mark", "accept", "take it back"]))
    def resubmit(self, which, rewritten, then):
        """The student hands the same work in an hour later, perhaps with new answers."""
        old = pick(self.model.uploads.values(), -1 - which % 2)
        work = {name: (points, text + "!" * rewritten) for name, (points, text) in old.work.items()}
        self.download(old.account, old.hour + 1, work, marked=False)
        if then == "accept":
            self.accept_a_review(which)
            work = {name: (points, f"{text} No, wait.") for name, (points, text) in work.items()}
            self.download(old.account, old.hour + 2, work, marked=False)
        elif then:
            for student, lesson in self.answers(self.model):
                if self.model.counted(student, lesson).number == max(self.model.uploads):
                    self.give(self.book, self.model, student, lesson, personal=True)
            if then == "take it back":
                self.ignore(-1)

    # Marking

    def answers(self, model):
        """The (student, lesson) of each answer that counts."""
        return [each for each in itertools.product(model.roster, LESSONS) if model.counted(*each)]

    def give(self, book, model, student, lesson, personal=False):
        """Open an answer's page and save a mark. Successive marks have different points."""
        upload, points = model.counted(student, lesson), 1 + next(self.serial) % 4
        text, pages = upload.work[lesson][1], MarkingPages(book, "", False)
        page = pages.answer(lesson, "answer-why", upload.number, False)
        form = {"points": [str(points)], "content": [text], "seen": re.findall(r'"seen" value="(.*?)"', page)}
        form |= {"twins": ["0"]} if personal else {"twins": ["0"], "together": ["on"]}
        pages.save(lesson, "answer-why", upload.number, form)
        writers = [each for each in model.roster if model.counted(each, lesson) == upload]
        saw = frozenset().union(*(model.markings_of(each, lesson, text) for each in writers))
        model.markings.add(Marking(upload.number, lesson, text, points, model.question, personal, saw))

    @rule(which=ANY, where=ANY, personal=st.booleans())
    def mark(self, which, where, personal):
        book, model = pick([(self.book, self.model), *self.copies], where)
        if answers := self.answers(model):
            self.give(book, model, *pick(answers, which), personal)

    @rule(which=ANY)
    def mark_in_two_places_and_merge(self, which):
        if not self.copies:
            self.copy_for_a_marker()
        for book, model in ((self.book, self.model), self.copies[-1]):
            if answers := self.answers(model):
                self.give(book, model, *pick(answers, which % 2))
        self.merge_a_copy(-1)

    @rule()
    def mark_what_waits(self):
        for student in self.model.roster:
            for lesson in self.model.waiting(student):
                self.give(self.book, self.model, student, lesson, personal=next(self.serial) % 2 == 0)

    @precondition(lambda self: len(self.copies) < 2)
    @rule()
    def copy_for_a_marker(self):
        folder = shutil.copytree(self.folder / "ours", self.folder / f"copy {len(self.copies)}")
        self.copies.append((self.stack.enter_context(open_book(folder)), copy.deepcopy(self.model)))

    @precondition(lambda self: self.copies)
    @rule(which=ANY)
    def merge_a_copy(self, which):
        book, model = pick(self.copies, which)
        merge_marks(self.book, book.folder)
        self.model.markings |= model.markings

    # Deciding

    def decide(self, action, *students, **fields):
        """Make a decision, and check that it has the effect that its button would have shown."""
        request, before = (
            Request(action, students=tuple(map(str, students)), reason="Because.", **fields),
            self.review,
        )
        totals = {student: each.total for student, each in by_id(before).items()}
        totals |= {int(each.person.member.label): each.after for each in effect_of(request, before)}
        made = self.book.decide(decisions_for(request, before), "")
        assert {student: each.total for student, each in by_id(self.review).items()} == totals
        return made

    @rule(upload=ANY, student=STUDENTS, action=st.sampled_from(["match", "pair"]))
    def match_or_pair(self, upload, student, action):
        upload = pick(self.model.uploads, upload)
        others = self.model.owners()[0][upload] if action == "pair" else (student,)
        if others and {student, *others} <= set(self.model.roster):
            (made,) = self.decide(action, student, attempt=upload)
            self.model.decisions[made.number] = (action, tuple(dict.fromkeys((*others, student))), upload)

    @rule(double=STUDENTS, student=STUDENTS)
    def merge_students(self, double, student):
        owners, ignored = self.model.owners()
        uploads = [each for each in owners if double in owners[each] and each not in ignored]
        if (
            uploads
            and double != student
            and {student, *(s for n in uploads for s in owners[n])} <= set(self.model.roster)
        ):
            for made, upload in zip(self.decide("merge", double, student), uploads, strict=True):
                now = tuple(dict.fromkeys(student if each == double else each for each in owners[upload]))
                self.model.decisions[made.number] = ("match" if len(now) == 1 else "pair", now, upload)

    @rule(upload=ANY)
    def ignore(self, upload):
        (made,) = self.decide("ignore", attempt=pick(self.model.uploads, upload))
        self.model.decisions[made.number] = ("ignore", (), pick(self.model.uploads, upload))

    @rule(upload=ANY)
    def choose(self, upload):
        upload, (owners, ignored) = pick(self.model.uploads, upload), self.model.owners()
        if upload not in ignored and owners[upload] and set(owners[upload]) <= set(self.model.roster):
            for made, student in zip(self.decide("choose", attempt=upload), owners[upload], strict=True):
                self.model.decisions[made.number] = ("choose", student, upload)

    @rule(student=STUDENTS, days=st.integers(0, 3))
    def late(self, student, days):
        if student not in self.model.roster:
            return
        before = by_id(self.review)[student]
        forgives = days <= max(self.model.days_by_clock(student).values(), default=0)
        (made,) = self.decide("late", student, amount=days)
        self.model.decisions[made.number] = ("forgive" if forgives else "late", student, days)
        if days <= before.days_late and before.total is not None:
            assert by_id(self.review)[student].total >= before.total, "forgiveness lowered a total"

    @rule(student=STUDENTS, action=st.sampled_from(["add", "set"]), points=st.integers(1, 6))
    def adjust(self, student, action, points):
        if student in self.model.roster and (
            action == "set" or not self.model.last(student, "add", "set")[0]
        ):
            (made,) = self.decide(action, student, amount=points if action == "set" else points - 3)
            share = points / (len(LESSONS) * (2 + self.model.question))
            self.model.decisions[made.number] = (action, student, share if action == "set" else points - 3)

    @rule()
    def accept_all(self):
        for made in self.decide("accept", codes=("all",)) if self.review.warnings else ():
            self.accepted[made.number] = None

    @rule(which=ANY)
    def accept_a_review(self, which):
        if reviews := [
            each for each in self.review.warnings if each.kind == "review" and each.people[0].member
        ]:
            warning = pick(reviews, which)
            (made,) = self.decide("accept", codes=(warning.code,))
            self.accepted[made.number] = self.answer(int(warning.people[0].member.label), warning.lesson)

    def answer(self, student, lesson):
        return student, lesson, self.model.counted(student, lesson).work[lesson][1], self.model.question

    @precondition(lambda self: self.model.decisions or self.accepted)
    @rule(which=ANY)
    def undo(self, which):
        number = pick([*self.model.decisions, *self.accepted], which)
        self.book.undo(number)
        del (self.accepted if number in self.accepted else self.model.decisions)[number]

    # What must always hold

    @invariant()
    def every_total_is_the_models_or_is_listed(self):
        review = self.review
        for student, standing in by_id(review).items():
            waiting = self.model.waiting(student)
            if not waiting:
                assert standing.total == pytest.approx(self.model.total(student))
            if any(self.answer(student, lesson) not in self.accepted.values() for lesson in waiting):
                listed = [each for each in review.warnings if each.kind in ("pending", "review")]
                assert any(standing.person in each.people for each in listed)
        assert all(describe(each, review) for each in review.all_warnings)

    @invariant()
    def no_mark_is_lost(self):
        numbers = {each.key: each.number for each in self.book.attempts()}
        stored = [
            (numbers[m.attempt], m.lesson, m.mark.content, m.mark.points) for m in self.book.facts().marks
        ]
        assert sorted(stored) == sorted((m.upload, m.lesson, m.text, m.points) for m in self.model.markings)

    @invariant()
    def the_order_of_the_facts_does_not_matter(self):
        facts, rng = self.book.facts(), random.Random(len(self.model.markings))
        lists = {name: getattr(facts, name) for name in ("attempts", "marks", "decisions")}
        shuffled = replace(facts, **{name: rng.sample(each, len(each)) for name, each in lists.items()})
        one, other = Review(facts), Review(shuffled)
        assert one.upload.table == other.upload.table
        assert [each.fingerprint for each in one.warnings] == [each.fingerprint for each in other.warnings]


@pytest.mark.parametrize("histories", [4, pytest.param(40, marks=pytest.mark.thorough)])
def test_random_histories(histories):
    chosen = settings(max_examples=histories, stateful_step_count=30, suppress_health_check=list(HealthCheck))
    run_state_machine_as_test(Grading, settings=chosen)
