"""Decide whose each attempt is.

Each attempt is first matched on the evidence alone. An instructor's decision then replaces that match. Last,
matches are undone where two accounts of one learning system were matched to the same student.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from halftone_lab.course.grading.identity.directory import Directory
from halftone_lab.course.grading.identity.names import name_forms, names_agree
from halftone_lab.course.grading.identity.roster import Roster
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.decisions import ABOUT_ATTEMPTS, Decision, newest
from halftone_lab.course.grading.records.grade_warnings import GradeWarning
from halftone_lab.course.grading.records.people import Person
from halftone_lab.course.grading.systems import system_named
from halftone_lab.course.grading.totals.identify import identify
from halftone_lab.course.submission.student_ids import split_ids


@dataclass(frozen=True)
class Match:
    """Whose one attempt is."""

    owners: tuple[Person, ...]
    sender: Person | None = None  # who handed it in, if the account or the folder's name identifies them
    partners: tuple[Person, ...] = ()  # the owners who are known only from a typed id
    warnings: tuple[GradeWarning, ...] = ()
    decision: Decision | None = None  # the decision that set the owners
    overruled: tuple[Person, ...] = ()  # the students who would be its owners but for that decision
    ignored_by: Decision | None = None  # the decision that it counts for nobody


@dataclass
class Matching:
    """The students of a class, and whose each attempt is."""

    attempts: list[Attempt]  # in order of number
    directory: Directory
    members: dict[int, Person]  # the students on the roster, by row
    # The senders who are not on the roster, by (learning system, id).
    outsiders: dict[tuple[str, str], list[Person]] = field(default_factory=lambda: defaultdict(list))
    matches: dict[int, Match] = field(default_factory=dict)  # by the attempt's number
    people: list[Person] = field(default_factory=list)  # everyone who is on the roster or has an attempt
    lapsed: list[Decision] = field(default_factory=list)  # the decisions whose students cannot be found

    def owners(self, attempt: Attempt) -> tuple[Person, ...]:
        """Return the people for whom `attempt` can count."""
        match = self.matches[attempt.number]
        return () if match.ignored_by or attempt.withdrawn else match.owners

    def find(self, reference: str, name: str = "") -> Person | None:
        """Return the person with a stored `Person.reference`, or None unless exactly one person fits.

        If a spreadsheet has reformatted the id since, the person must also have the stored `name`.
        """
        kind, _, text = reference.partition(":")
        if kind == "sender":  # the sender may since have been matched to the roster, or merged
            for attempt in self.attempts:
                if attempt.key == text and len(owners := self.matches[attempt.number].owners) == 1:
                    return owners[0]
        everyone = [*self.members.values(), *(each for group in self.outsiders.values() for each in group)]
        exact = [self.members[each.row] for each in self.directory.by_exact_id(text)]
        loose = [
            self.members[each.row] for each in self.directory.by_id(text) if names_agree(name, each.name)
        ]
        found = [each for each in everyone if each.reference == reference] or exact or loose
        return found[0] if len(found) == 1 else None

    def students_of(self, decision: Decision) -> list[Person] | None:
        """Return the students that a decision names, or None if one of them cannot be found."""
        names = decision.names or [""] * len(decision.students)
        found = [self.find(*each) for each in zip(decision.students, names, strict=True)]
        return None if None in found else list(dict.fromkeys(filter(None, found)))

    def called(self, text: str) -> list[Person]:
        """Return the people who have `text` as an id or, if there are none, as a name."""
        shown = [person for person in self.people if person.id == text]
        listed = [self.members[each.row] for each in self.directory.by_id(text)]
        named = [person for person in self.people if set(name_forms(text)) & set(name_forms(person.name))]
        return list(dict.fromkeys(shown + listed)) or named


def match_attempts(attempts: list[Attempt], roster: Roster | None, decisions: list[Decision]) -> Matching:
    """Give each attempt to its students."""
    entries = roster.members if roster else []
    members = {each.row: Person(each.label, each.name, each) for each in entries}
    matching = Matching(sorted(attempts, key=lambda each: each.number), Directory(entries), members)
    for attempt in sorted(matching.attempts, key=lambda each: each.withdrawn):
        match = _on_roster(matching, attempt, roster) if roster else _without_roster(matching, attempt)
        matching.matches[attempt.number] = match
    matching.matches = _after_decisions(matching, [each for each in decisions if each.kind in ABOUT_ATTEMPTS])
    _separate_accounts(matching)
    _hand_out(matching)
    _give_ids(matching)
    return matching


def _outsider(matching: Matching, attempt: Attempt, typed_id: str = "") -> Person:
    """Find or create the person for a sender who is not on the roster, or for one of a pair's typed ids.

    Two senders who type the same id with different names are treated as different people.
    """
    # Prefer the typed name to a run-together name from the system, such as Canvas's "kimbo".
    name = attempt.name if " " in attempt.name else attempt.typed_name
    name, fallback_name = ("", "") if typed_id else (name, attempt.name)
    same_id = matching.outsiders[attempt.system, typed_id or attempt.id]
    person = next((each for each in same_id if attempt.account or names_agree(each.name, name)), None)
    if person is None:
        person = Person(typed_id or (attempt.key if same_id else attempt.id))
        same_id.append(person)
    person.name = person.name or name or fallback_name
    return person


def _warning(
    kind: str, case: str, attempt: Attempt, owners: tuple[Person, ...], *others: Person
) -> GradeWarning:
    return GradeWarning(kind, case, owners, others, (attempt,))


def _without_roster(matching: Matching, attempt: Attempt) -> Match:
    """Match an attempt when there is no roster. Each sender is then taken to be a student."""
    typed_ids = split_ids(attempt.typed_id)
    if len(typed_ids) > 1 and not attempt.account:
        pair = tuple(_outsider(matching, attempt, text) for text in dict.fromkeys(typed_ids))
        return Match(pair, warnings=(_warning("pair", "found", attempt, pair),))
    person = _outsider(matching, attempt)
    first_with_id = matching.outsiders[attempt.system, attempt.id][0]
    if len(typed_ids) > 1:
        return Match((person,), person, warnings=(_warning("pair", "no-roster", attempt, (person,)),))
    if first_with_id is not person:
        return Match((person,), person, warnings=(_warning("one-id", "", attempt, (person,), first_with_id),))
    return Match((person,), person)


def _on_roster(matching: Matching, attempt: Attempt, roster: Roster) -> Match:
    """Match an attempt to the roster. If it fits no one student, it goes to a person outside the roster."""
    found = identify(attempt, roster, matching.directory)
    partners = tuple(matching.members[each.row] for each in found.partners)
    owners = tuple(matching.members[each.row] for each in found.owners) + partners
    owners = owners or (_outsider(matching, attempt),)
    warnings = tuple(
        _warning(each.kind, each.case, attempt, owners, *(matching.members[one.row] for one in each.others))
        for each in found.concerns
    )
    return Match(owners, owners[0] if found.vouched else None, partners, warnings)


def _after_decisions(matching: Matching, decisions: list[Decision]) -> dict[int, Match]:
    """Return the matches as the "match" and "ignore" decisions change them."""
    students = {each.number: matching.students_of(each) for each in decisions}
    matching.lapsed = [each for each in decisions if students[each.number] is None]
    senders = {each.number: each.sender for each in matching.attempts}
    by_attempt, by_account = defaultdict(list), defaultdict(list)
    for decision in decisions:
        if decision not in matching.lapsed:
            by_attempt[decision.attempt].append(decision)
            if decision.whole_account:
                by_account[senders[decision.attempt]].append(decision)

    matches = {}
    for attempt in matching.attempts:
        match = matching.matches[attempt.number]
        if ruling := _match_in_force(by_attempt[attempt.number], by_account[attempt.sender]):
            match = _as_decided(match, ruling, tuple(students[ruling.number] or ()))
        last = newest(by_attempt[attempt.number])
        matches[attempt.number] = replace(match, ignored_by=last if last and last.kind == "ignore" else None)
    return matches


def _match_in_force(of_attempt: list[Decision], of_account: list[Decision]) -> Decision | None:
    """Return the decision on whose an attempt is. One about it alone outweighs those about its account."""
    decision = newest(each for each in of_attempt if each.kind == "match")
    return decision if decision and not decision.whole_account else newest(of_account)


def _as_decided(by_evidence: Match, decision: Decision, owners: tuple[Person, ...]) -> Match:
    sender = by_evidence.sender
    if sender and not sender.member and sender not in owners:  # this was only a stand-in for the student
        sender = None
    overruled = tuple(each for each in by_evidence.owners if each.member and each not in owners)
    return Match(owners, sender, decision=decision, overruled=overruled)


def _separate_accounts(matching: Matching) -> None:
    """Undo the matches if two accounts in one learning system were matched to the same student.

    Two accounts are two people, whatever names and ids they typed. The instructor's matches are kept.
    """
    claims: dict[tuple[Person, str], list[Attempt]] = defaultdict(list)
    for attempt in matching.attempts:
        owners = matching.owners(attempt)
        if attempt.system and len(owners) == 1 and owners[0].member:
            claims[owners[0], attempt.system].append(attempt)
    for (person, _), attempts in claims.items():
        if len({each.account.casefold() for each in attempts}) == 1:
            continue
        for attempt in attempts:
            if not matching.matches[attempt.number].decision:
                owners = (_outsider(matching, attempt),)
                warning = _warning("unmatched", "two-accounts", attempt, owners, person)
                matching.matches[attempt.number] = Match(owners, warnings=(warning,))


def _hand_out(matching: Matching) -> None:
    """Fill in each person's attempts, and list the people."""
    for attempt in matching.attempts:
        match = matching.matches[attempt.number]
        for person in () if attempt.withdrawn else match.overruled:
            person.given_away.append(attempt)
        for person in match.owners:
            if not matching.owners(attempt):
                person.set_aside.append(attempt)
                continue
            person.attempts.append(attempt)
            if person in match.partners:
                person.from_partner.append(attempt)
            if match.sender is person or (match.sender is None and len(match.owners) == 1):
                person.sent.append(attempt)
    outsiders = [person for group in matching.outsiders.values() for person in group if person.attempts]
    matching.people = [*matching.members.values(), *outsiders]


def _give_ids(matching: Matching) -> None:
    """Choose a unique id to display for each person, and sort the people.

    A roster student is shown under the id that their own submissions came with, if there is exactly one. Ids
    from a learning system whose export lacks them are not used. Duplicate ids get a suffix such as "#2".
    """
    for person in matching.members.values():
        sent = [(each, matching.matches[each.number]) for each in person.sent]
        own = [attempt for attempt, match in sent if match.sender is person or not match.decision]
        ids = {each.id for each in own if each.account or len(matching.owners(each)) == 1}
        in_export = all(not each.system or system_named(each.system).account_heading for each in own)
        if len(ids) == 1 and in_export:
            person.id = ids.pop()
    taken = Counter[str]()
    for person in sorted(matching.people, key=lambda person: (not person.member, not person.attempts)):
        taken[person.id] += 1
        if (count := taken[person.id]) > 1:
            person.id += f"#{count}"
    matching.people.sort(key=lambda person: (not person.attempts, person.id.casefold(), person.id))


def matching_warnings(matching: Matching) -> Iterator[GradeWarning]:
    """Yield a warning for each attempt whose owner is uncertain, and for each decision that has lapsed."""
    for decision in sorted(matching.lapsed, key=lambda each: each.number):
        yield GradeWarning("lapsed", "student", decision=decision)
    for attempt in matching.attempts:
        if not attempt.withdrawn:
            yield from _attempt_warnings(attempt, matching.matches[attempt.number], bool(matching.members))
    if not matching.members:
        yield from _doubles(matching)


def _attempt_warnings(attempt: Attempt, match: Match, has_roster: bool) -> Iterator[GradeWarning]:
    if match.ignored_by:
        if attempt.version not in match.ignored_by.known:
            yield GradeWarning(
                "overtaken", "new-work", match.owners, (), (attempt,), decision=match.ignored_by
            )
        return
    yield from match.warnings
    if not (decision := match.decision):
        return
    if has_roster and not all(person.member for person in match.owners):
        yield _warning("unmatched", "decided", attempt, match.owners)
    if match.overruled and attempt.version not in decision.known:
        yield GradeWarning(
            "overtaken", "other-owner", match.owners, match.overruled, (attempt,), decision=decision
        )
    theirs = {each.number: each for person in match.owners for each in person.attempts}
    new = tuple(each for _, each in sorted(theirs.items()) if each.version not in decision.known)
    if new and len(match.owners) > 1 and not decision.whole_account:  # a partner may be left with old work
        yield GradeWarning("overtaken", "new-work", match.owners, attempts=new, decision=decision)


def _doubles(matching: Matching) -> Iterator[GradeWarning]:
    """Warn about different people who typed the same id.

    They may be one student who handed in twice, for example through the learning system and by email.
    """
    by_typed_id = defaultdict(list)
    for person in matching.people:
        for text in {each.typed_id for each in person.attempts if len(matching.owners(each)) == 1} - {""}:
            by_typed_id[text].append(person)
    for text, people in sorted(by_typed_id.items()):
        if len(people) > 1 and any(each.account for person in people for each in person.attempts):
            yield GradeWarning("double", people=tuple(people), values={"id": text})
