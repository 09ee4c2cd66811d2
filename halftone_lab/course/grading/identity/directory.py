"""Look up the roster's students by id, account or name."""

from collections import defaultdict
from collections.abc import Iterable

from halftone_lab.course.grading.identity.names import loose_id, name_forms
from halftone_lab.course.grading.identity.roster import RosterEntry


class Directory:
    """An index of a roster. Each look-up returns all the students who fit, so the caller sees any doubt."""

    def __init__(self, members: Iterable[RosterEntry]) -> None:
        self._index: dict[tuple[str, str], list[RosterEntry]] = defaultdict(list)
        for member in members:
            logins = [text.partition("@")[0] for text in member.ids if "@" in text]
            keys = {("account", member.account.casefold()), ("loose account", loose_id(member.account))}
            for text in (*member.ids, *logins):
                keys |= {("id", text.casefold()), ("loose id", loose_id(text))}
            keys |= {("name", form) for form in name_forms(member.name)}
            for key in keys:
                self._index[key].append(member)

    def _first(self, *keys: tuple[str, str]) -> list[RosterEntry]:
        """Return the students under the first of `keys` that is in the index."""
        return next((self._index[key] for key in keys if key[1] and key in self._index), [])

    def by_account(self, text: str) -> list[RosterEntry]:
        """Look up the id that the learning system uses in its download."""
        return self._first(("account", text.casefold()), ("loose account", loose_id(text)))

    def by_exact_id(self, text: str) -> list[RosterEntry]:
        return self._first(("id", text.casefold()))

    def by_id(self, text: str) -> list[RosterEntry]:
        """Look up any id: first as it is written, then as a spreadsheet may have changed it."""
        return self.by_exact_id(text) or self._first(("loose id", loose_id(text))) or self.by_account(text)

    def by_name(self, name: str) -> list[RosterEntry]:
        found = [member for form in name_forms(name) for member in self._first(("name", form))]
        return list(dict.fromkeys(found))
