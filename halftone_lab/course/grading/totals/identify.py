"""Weigh the evidence for whose attempt this is: the account, the ids and the names.

The learning system's account is trusted more than the id or name that the student typed. An uncertain result
carries a `Concern`, which becomes a warning unless the instructor has decided whose attempt it is.
"""

from dataclasses import dataclass, replace

from halftone_lab.course.grading.identity.directory import Directory
from halftone_lab.course.grading.identity.names import names_agree
from halftone_lab.course.grading.identity.roster import Roster, RosterEntry
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.systems import system_named
from halftone_lab.course.submission.student_ids import split_ids


@dataclass(frozen=True)
class Concern:
    """A reason to doubt an `Identification`. `kind` and `case` are those of the warning that it becomes."""

    kind: str
    case: str = ""
    others: tuple[RosterEntry, ...] = ()  # the other students whom the attempt may fit


@dataclass(frozen=True)
class Identification:
    """The students on the roster whose attempt it seems to be."""

    owners: tuple[RosterEntry, ...] = ()  # the sender, or the members of a group; empty if it is unmatched
    vouched: bool = False  # the account or the folder's name identifies the sender
    partners: tuple[RosterEntry, ...] = ()  # further students whose ids the sender typed
    concerns: tuple[Concern, ...] = ()


def identify(attempt: Attempt, roster: Roster, directory: Directory) -> Identification:
    """Match an attempt to the roster: to the members of a group, or to its sender and any partners."""
    system = system_named(attempt.system)
    same_system = attempt.system == roster.system
    if same_system and (group := system.group(attempt, roster)):
        return Identification(tuple(group))
    typed_ids = [attempt.typed_id] if directory.by_id(attempt.typed_id) else split_ids(attempt.typed_id)
    typed = [directory.by_id(text) for text in typed_ids]  # the students who fit each typed id
    if same_system and system.account_heading:
        found = _by_account(attempt, directory)
    else:
        found = _by_login_or_name(attempt, directory, typed, same_system)
    return _with_typed_ids(found, typed) if found.owners else found


def _unmatched(case: str, fitting: list[RosterEntry]) -> Identification:
    concern = Concern("unmatched", case if fitting else "nobody", tuple(dict.fromkeys(fitting)))
    return Identification(concerns=(concern,))


def _matched(member: RosterEntry, vouched: bool, concern: Concern | None = None) -> Identification:
    return Identification((member,), vouched, concerns=(concern,) if concern else ())


def _by_account(attempt: Attempt, directory: Directory) -> Identification:
    """Identify the sender when the roster lists the same accounts as the download."""
    found = directory.by_account(attempt.account)
    if len(found) != 1:
        return _unmatched("several", found)
    marking_is_anonymous = attempt.name == "Participant"
    if names_agree(attempt.name, found[0].name) or marking_is_anonymous:
        return _matched(found[0], vouched=True)
    if system_named(attempt.system).numbers_groups:
        return _unmatched("maybe-group", found)
    return _matched(found[0], vouched=True, concern=Concern("other-name", "account"))


def _by_login_or_name(
    attempt: Attempt, directory: Directory, typed: list[list[RosterEntry]], same_system: bool
) -> Identification:
    """Identify the sender by their login or folder, the system's name for them, the typed id, or any name."""
    is_pair = len(typed) > 1
    by_typed_id = next(filter(None, typed), [])
    account_is_an_id = not attempt.system or system_named(attempt.system).accounts_are_logins
    by_login = directory.by_id(attempt.account) if account_is_an_id else []
    by_login = by_login or directory.by_id(attempt.student_id)
    by_system_name = directory.by_name(attempt.name)
    if not by_login and len(by_system_name) == 1:
        confirmed = by_typed_id or is_pair or (same_system and not attempt.typed_id)
        return _matched(by_system_name[0], vouched=True, concern=None if confirmed else Concern("by-name"))

    by_id = by_login or by_typed_id
    by_folder_name = [] if attempt.system else directory.by_name(attempt.account)
    by_name = by_system_name or directory.by_name(attempt.typed_name) or by_folder_name
    if not by_id and len(by_name) == 1:
        return _matched(by_name[0], vouched=False, concern=Concern("by-name"))
    if len(by_id) != 1:
        return _unmatched("several", by_id + by_name)
    if by_name and by_id[0] not in by_name and not is_pair:  # the id is probably mistyped
        return _unmatched("several", by_id + by_name)

    member, vouched = by_id[0], bool(by_login)
    namesakes = [each for each in dict.fromkeys(directory.by_name(member.name) + by_name) if each != member]
    if namesakes and not is_pair and not (vouched and attempt.system):
        return _matched(member, vouched, Concern("namesake", others=tuple(namesakes)))
    return _matched(member, vouched, _compare_names(attempt.name or attempt.typed_name, member, vouched))


def _compare_names(name: str, member: RosterEntry, vouched: bool) -> Concern | None:
    """Return a concern unless the `name` that came with an id confirms that the id is `member`'s."""
    if not names_agree(name, member.name):
        return Concern("other-name", "id")
    return None if vouched or (name and member.name) else Concern("unchecked")


def _with_typed_ids(found: Identification, typed: list[list[RosterEntry]]) -> Identification:
    """Add the partners if several ids were typed, or a concern if the one typed id is another student's."""
    others = tuple(dict.fromkeys(each[0] for each in typed if len(each) == 1 and each[0] not in found.owners))
    if len(typed) > 1:
        case = "found" if all(len(each) == 1 for each in typed) else "one-not-found"
        return replace(found, partners=others, concerns=(*found.concerns, Concern("pair", case)))
    if others:
        return replace(found, concerns=(*found.concerns, Concern("other-id", others=others)))
    return found
