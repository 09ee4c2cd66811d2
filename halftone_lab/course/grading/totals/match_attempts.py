"""Match each attempt to a student.

The learning system's account is trusted more than the id or name that the student typed. Every uncertain
match produces a warning (a `Doubt`) for the instructor.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from halftone_lab.course.grading.identity.names import loose_id, name_forms, names_agree
from halftone_lab.course.grading.identity.roster import Roster, RosterEntry
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.decisions import Decision, Doubt
from halftone_lab.course.grading.systems import identify_senders, system_named
from halftone_lab.course.submission.student_ids import split_ids


@dataclass(eq=False)
class Person:
    """A student: either an entry on the roster, or the sender of attempts that match no entry."""

    id: str
    name: str = ""
    member: RosterEntry | None = None  # None if they are not on a roster
    attempts: list[Attempt] = field(default_factory=list)  # all the attempts that are matched to them
    sent: list[Attempt] = field(default_factory=list)  # the attempts that they submitted themselves
    # The attempts that are theirs only because a partner typed their id.
    hearsay: list[Attempt] = field(default_factory=list)

    @property
    def reference(self) -> str:
        """The string that identifies this person in a stored decision.

        `Matches.find` can resolve it even after the roster has been replaced.
        """
        return f"roster:{self.member.label}" if self.member else f"sender:{self.id}"

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name not in ("", self.id) else self.id


@dataclass
class _Claim:
    """The result of matching one attempt."""

    owners: list[Person]  # everyone for whom the attempt counts
    sender: Person | None = None  # who submitted it, if the account or the folder's name identifies them
    partners: list[Person] = field(default_factory=list)  # the owners known only from a typed id
    doubts: list[tuple[str, str, list[Person]]] = field(default_factory=list)  # the arguments of `doubting`
    decided: bool = False  # the instructor set this match

    def doubting(self, kind: str, words: str, others: list[Person]) -> "_Claim":
        """Add a warning to this claim, and return the claim.

        The message is the attempt's name followed by `words`, with "{}" replaced by the names of `others`.
        """
        self.doubts.append((kind, words, others))
        return self


class Matches:
    """The students of a class (`people`), each with their attempts, and warnings about the matching."""

    def __init__(self, attempts: list[Attempt], roster: Roster | None, decisions: list[Decision]) -> None:
        self.roster, self.attempts = roster, identify_senders(attempts, roster)
        self.people = [Person(each.label, each.name, each) for each in roster.members] if roster else []
        self.doubts: list[Doubt] = []
        # Roster students by (kind of key, key). `_enter` lists the kinds.
        self._index: dict[tuple[str, str], list[Person]] = defaultdict(list)
        for person in self.people:
            self._enter(person)
        # People who are not on the roster, by (learning system, id).
        self._outsiders: dict[tuple[str, str], list[Person]] = defaultdict(list)
        self._claims = {
            each.number: self._on_roster(each, roster) if roster else self._unlisted(each)
            for each in self.attempts
        }
        for decision in decisions:
            if decision.kind == "match":
                self._obey(decision)
        self._compare_claims()
        self._deal_out()

    def find(self, reference: str) -> Person | None:
        """Return the person for a stored `Person.reference`, or None unless exactly one person fits."""
        kind, _, text = reference.partition(":")
        found = [person for person in self.people if person.reference == reference]
        if kind == "sender":  # the sender may since have been matched to the roster, or merged
            claims = [self._claims[each.number] for each in self.attempts if each.key == text]
            found = next((claim.owners for claim in claims if len(claim.owners) == 1), found)
        found = found or self._index.get(("exact", text.casefold()), [])
        return found[0] if len(found) == 1 else None

    def called(self, text: str) -> list[Person]:
        """Return the people who have `text` as an id or, if there are none, as a name."""
        shown = [person for person in self.people if person.id == text]
        named = [person for person in self.people if set(name_forms(text)) & set(name_forms(person.name))]
        return list(dict.fromkeys(shown + self._by_id(text))) or named

    def owners(self, attempt: Attempt) -> list[Person]:
        """Return the people for whom `attempt` counts."""
        return self._claims[attempt.number].owners

    def _enter(self, person: Person) -> None:
        """Index a roster student by their name, and by the exact and loose forms of their ids."""
        assert person.member
        ids = [*person.member.ids, *(text.partition("@")[0] for text in person.member.ids if "@" in text)]
        keys = {("exact", text.casefold()) for text in ids} | {("loose", loose_id(text)) for text in ids}
        keys |= {("name", form) for form in name_forms(person.name)}
        account = person.member.account
        for key in keys | {("account", account.casefold()), ("loose account", loose_id(account))}:
            self._index[key].append(person)

    def _first(self, *keys: tuple[str, str]) -> list[Person]:
        """Return the people under the first of `keys` that is in the index."""
        return next((self._index[key] for key in keys if key[1] and key in self._index), [])

    def _by_account(self, text: str) -> list[Person]:
        return self._first(("account", text.casefold()), ("loose account", loose_id(text)))

    def _by_id(self, text: str) -> list[Person]:
        return self._first(("exact", text.casefold()), ("loose", loose_id(text))) or self._by_account(text)

    def _by_name(self, *texts: str) -> list[Person]:
        for text in texts:
            found = [person for form in name_forms(text) for person in self._first(("name", form))]
            if found:
                return list(dict.fromkeys(found))
        return []

    def _outsider(self, attempt: Attempt, id_: str = "") -> Person:
        """Find or create a person for a sender who is not on the roster, or for the typed id `id_`.

        Two senders who type the same id with different names are treated as different people.
        """
        # Prefer the typed name to a run-together name from the system, such as Canvas's "kimbo".
        name = "" if id_ else attempt.name if " " in attempt.name else attempt.typed_name
        sharing = self._outsiders[attempt.system, id_ or attempt.id]
        person = next((each for each in sharing if attempt.account or names_agree(each.name, name)), None)
        if person is None:
            sharing.append(person := Person(id_ or (attempt.key if sharing else attempt.id)))
            self.people.append(person)
        person.name = person.name or name or ("" if id_ else attempt.name)
        return person

    def _unlisted(self, attempt: Attempt) -> _Claim:
        """Match an attempt when there is no roster. Each sender is then taken to be a student."""
        if len(ids := split_ids(attempt.typed_id)) < 2:
            person = self._outsider(attempt)
            claim = _Claim([person], person)
            if (first := self._outsiders[attempt.system, attempt.id][0]) is not person:
                claim.doubting("one-id", "gives the same id as {}, under another name", [first])
            return claim
        if attempt.account:
            person = self._outsider(attempt)
            words = "gives several ids; grade with --roster, so that the partners can be found"
            return _Claim([person], person).doubting("pair", words, [])
        pair = [self._outsider(attempt, id_) for id_ in dict.fromkeys(ids)]
        return _Claim(pair).doubting("pair", "gives several ids, and counts for each of {}", pair)

    def _on_roster(self, attempt: Attempt, roster: Roster) -> _Claim:
        """Match an attempt to the roster: to a group's members, or to its sender and any partners."""
        if attempt.system == roster.system and (group := system_named(roster.system).group(attempt, roster)):
            return _Claim([person for person in self.people if person.member in group])
        ids = [attempt.typed_id] if self._by_id(attempt.typed_id) else split_ids(attempt.typed_id)
        typed = [self._by_id(text) for text in ids]
        claim = self._sender(attempt, roster, next(filter(None, typed), []), len(ids) > 1)
        owner = claim.owners[0]
        others = list(dict.fromkeys(found[0] for found in typed if len(found) == 1 and found != [owner]))
        if owner.member and len(ids) > 1:
            claim.owners, claim.partners = [owner, *others], others
            lost = ", though an id in it fits nobody or several" * any(len(found) != 1 for found in typed)
            claim.doubting("pair", f"gives several ids{lost}, and counts for {{}}", claim.owners)
        elif owner.member and others:
            words = "gives the id of {}. It counts for the student whose account or folder it came from"
            claim.doubting("other-id", words, others)
        return claim

    def _sender(self, attempt: Attempt, roster: Roster, typed: list[Person], pair: bool) -> _Claim:
        """Identify who submitted an attempt.

        The evidence is used in this order: their account, the learning system's name for them, the typed id,
        and the typed name. `typed` holds the students who fit the typed id, and `pair` says that several ids
        were typed.
        """
        system = system_named(attempt.system)
        if attempt.system == roster.system and system.account_heading:
            found = self._by_account(attempt.account)
            if len(found) != 1:
                return self._unmatched(attempt, found)
            if names_agree(attempt.name, found[0].name) or attempt.name == "Participant":  # anonymous marking
                return _Claim(found, found[0])
            words = "has the number of {} but another name, so it may be a group's"
            if system.numbers_groups:
                return _Claim([self._outsider(attempt)]).doubting(
                    "unmatched", f"{words}, and gives no grade", found
                )
            return _Claim(found, found[0]).doubting("other-name", f"{words}. It counts for them alone", found)
        # `vouched` holds the students who fit the login or the folder's name, `listed` the students who fit
        # the system's name for the sender, and `named` the students who fit any name.
        vouched = self._by_id(attempt.account) if system.accounts_are_logins or not attempt.system else []
        vouched = vouched or self._by_id(attempt.student_id)
        listed = self._by_name(attempt.name)
        named = listed or self._by_name(attempt.typed_name, "" if attempt.system else attempt.account)
        if not vouched and len(listed) == 1:
            claim = _Claim(listed, listed[0])
            sure = typed or pair or (attempt.system == roster.system and not attempt.typed_id)
            return claim if sure else claim.doubting("by-name", "is matched to {} by name alone", listed)
        found = vouched or typed
        if not found and len(named) == 1:
            return _Claim(named).doubting("by-name", "is matched to {} by name alone", named)
        # If the id is one student's and the name is another's, the id is probably mistyped, so match neither.
        if len(found) != 1 or (named and found[0] not in named and not pair):
            return self._unmatched(attempt, list(dict.fromkeys(found + named)))
        claim = _Claim(found, found[0] if vouched else None)
        name = attempt.name or attempt.typed_name
        namesakes = [each for each in self._by_name(found[0].name) + named if each is not found[0]]
        if namesakes and not (vouched and attempt.system) and not pair:
            words = "is matched by its id alone, and might come from a namesake: {}"
            return claim.doubting("namesake", words, list(dict.fromkeys(namesakes)))
        if not names_agree(name, found[0].name):
            return claim.doubting("other-name", "has the id of {} under another name", found)
        if not vouched and not (name and found[0].name):
            return claim.doubting("unchecked", "", [])
        return claim

    def _unmatched(self, attempt: Attempt, fitting: list[Person]) -> _Claim:
        """Return a claim that gives no roster student a grade. Its warning names the `fitting` candidates."""
        words = "fits {}" if fitting else "fits nobody on the roster"
        return _Claim([self._outsider(attempt)]).doubting(
            "unmatched", f"{words}, so it gives no grade", fitting
        )

    def _obey(self, decision: Decision) -> None:
        """Apply a "match" decision. It also applies to other attempts from the same account or folder.

        A decision to ignore an attempt applies only to that attempt.
        """
        owners = [person for reference in decision.students if (person := self.find(reference))]
        if len(owners) < len(decision.students):
            self.doubts.append(lapsed(decision))
            return
        senders = {each.sender for each in self.attempts if each.number in decision.attempts and each.account}
        for attempt in self.attempts:
            if attempt.number in decision.attempts or (owners and attempt.sender in senders):
                sender = self._claims[attempt.number].sender
                sender = sender if sender and (sender.member or sender in owners) else None
                self._claims[attempt.number] = _Claim(list(dict.fromkeys(owners)), sender, decided=True)

    def _compare_claims(self) -> None:
        """Undo the matches if two accounts in one learning system were matched to the same student.

        Two accounts are two people, whatever names and ids they typed. The instructor's matches are kept.
        """
        accounts: dict[tuple[Person, str], dict[str, list[Attempt]]] = defaultdict(lambda: defaultdict(list))
        for attempt in self.attempts:
            claim = self._claims[attempt.number]
            if attempt.system and len(claim.owners) == 1 and claim.owners[0].member:
                accounts[claim.owners[0], attempt.system][attempt.account.casefold()].append(attempt)
        for (person, _), rivals in accounts.items():
            for attempt in (each for group in rivals.values() for each in group if len(rivals) > 1):
                if not self._claims[attempt.number].decided:
                    words = "fits {}, but so does another account's, so it gives no grade"
                    claim = _Claim([self._outsider(attempt)]).doubting("unmatched", words, [person])
                    self._claims[attempt.number] = claim

    def _deal_out(self) -> None:
        """Give each attempt to its owners, and turn the claims' warnings into `Doubt` objects."""
        for attempt in self.attempts:
            claim = self._claims[attempt.number]
            for person in claim.owners:
                person.attempts.append(attempt)
                person.hearsay += [attempt] * (person in claim.partners)
                if claim.sender is person or (claim.sender is None and len(claim.owners) == 1):
                    person.sent.append(attempt)
        self.people = [person for person in self.people if person.member or person.attempts]
        self._give_ids()
        unchecked = []
        for attempt in self.attempts:
            claim = self._claims[attempt.number]
            for kind, words, others in claim.doubts:
                if kind == "unchecked":
                    unchecked.append((attempt, claim.owners[0]))
                    continue
                text = f"{attempt} {words.format(' and '.join(map(str, others)))}."
                facts = (attempt.number, attempt.typed_id, len(others), len(claim.owners))
                students = tuple(person.id for person in claim.owners + others)
                remedy = f"match {attempt.number} STUDENT"
                self.doubts.append(Doubt(kind, facts, text[0].upper() + text[1:], remedy, students))
        if unchecked:
            text = "These are matched by a typed id, with no name on the roster or in the zip to check it by."
            details = tuple(f"{person}: {attempt}" for attempt, person in unchecked)
            numbers, students = zip(*((each.number, person.id) for each, person in unchecked), strict=True)
            self.doubts.append(Doubt("unchecked", numbers, text, "match ATTEMPT STUDENT", students, details))
        self._doubt_doubles()

    def _give_ids(self) -> None:
        """Choose a unique id to display for each person, and sort the people.

        A roster student is shown under the id that their own submissions came with, if there is exactly one.
        Ids from a learning system whose export lacks them are not used. Duplicate ids get a suffix such as
        "#2".
        """
        for person in self.people:
            own = [each for each in person.sent if not self._claims[each.number].decided]
            ids = {each.id for each in own if each.account or len(self.owners(each)) == 1}
            known = all(not each.system or system_named(each.system).account_heading for each in own)
            if person.member and len(ids) == 1 and known:
                person.id = ids.pop()
        taken = Counter[str]()
        for person in sorted(self.people, key=lambda person: (not person.member, not person.attempts)):
            taken[person.id] += 1
            if (count := taken[person.id]) > 1:
                person.id += f"#{count}"
        self.people.sort(key=lambda person: (not person.attempts, person.id.casefold(), person.id))

    def _doubt_doubles(self) -> None:
        """When there is no roster, warn about different people who typed the same id.

        They may be one student who submitted twice, for example through the learning system and by email.
        """
        typed = defaultdict(list)
        for person in self.people if self.roster is None else ():
            for text in {each.typed_id for each in person.attempts if len(self.owners(each)) == 1} - {""}:
                typed[text].append(person)
        for text, people in typed.items():
            if len(people) > 1 and any(each.account for person in people for each in person.attempts):
                words = f"{' and '.join(map(str, people))} all give the id {text}, and are graded apart."
                students = tuple(person.id for person in people)
                self.doubts.append(Doubt("double", students, words, "merge STUDENT STUDENT", students))


def lapsed(decision: Decision) -> Doubt:
    """Return the warning for a decision whose student can no longer be found."""
    text = f"Decision {decision.number} ({decision.words}) has no effect, for its student cannot be found."
    return Doubt("lapsed", (decision.number, decision.time), text, f"undo {decision.number}")
