"""Moodle's grading worksheet: extensions, and languages other than English."""

from datetime import datetime

import pytest

from halftone_lab.course.grading.systems import read_roster, system_named
from tests.course.grading.tiny_course import worth

GERMAN = """\
ID,Vollständiger Name,E-Mail-Adresse,Status,Gruppe,Bewertung,Bestwertung,Bewertung kann geändert werden,\
Zuletzt geändert (Abgabe),Zuletzt geändert (Bewertung),Feedback als Kommentar
Teilnehmer/in11,Jo Müller,jm@example.edu,Zur Bewertung abgegeben,Team A,,"50,00",Ja,\
"Montag, 5. Oktober 2026, 21:10",-,- gut
Teilnehmer/in12,Bo Kim,bk@example.edu,Zur Bewertung abgegeben,Team A,"7,00","50,00",Nein,-,-,
Teilnehmer/in13,Al Li,al@example.edu,Keine Abgabe,Team B,,"50,00",Ja,-,-,
"""
SPANISH = """\
Identificador,Nombre completo,Estado,Calificación,Calificación máxima,Última modificación (entrega),\
Última modificación (calificación)
Participante11,Ana Ruiz,Enviado,,"10,00","lunes, 5 de octubre de 2026, 21:10",-
Participante12,Bo Kim,Sin entrega,,"10,00",-,-
"""
JAPANESE = "ID,氏名,状態,評点,最大評点,最終更新日時 (評定)\n参加者11,小林 直樹,提出済み,,100.00,-\n"


def extension(status):
    text = f'Identifier,Full name,Status,Grade\nParticipant 11,Bo Kim,"{status}",\n'
    roster = read_roster(text.encode(), "x.csv")
    system, (member,) = system_named(roster.system), roster.members
    return system.extension(roster, member), system.unreadable_extension(roster, member)


@pytest.mark.parametrize(
    "status",
    [
        "Extension granted until: Friday, 9 October 2026, 11:59 PM",
        "Submitted for grading - Graded - Extension granted until: Friday, October 9, 2026, 11:59 PM",
        "No submission - Assignment is overdue by: 1 day - Extension granted until: 9 October 2026, 23:59 - ",
        "Submitted for grading\nExtension granted until: Friday, 9 October 2026, 11:59\u202fPM\n",
        "Zur Bewertung abgegeben - Erweiterung der Abgabe möglich bis: Freitag, 9. Oktober 2026, 23:59",
    ],
)
def test_an_extension_is_read(status):
    assert extension(status) == (datetime(2026, 10, 9, 23, 59), "")


@pytest.mark.parametrize(
    "status",
    [
        "Extension granted until: 09/10/2026 23:59",
        "Extension granted until: 9 October 2026",
        "Extension granted until: 9 October, 11:59 PM",
        "Extension granted until: ####",
        "Enviado - Plazo ampliado hasta: viernes, 9 de octubre de 2026, 23:59",
        "次の日時まで延長が許可されました: 2026年 10月 9日(金曜日) 23:59",
    ],
)
def test_an_extension_without_a_clear_date_is_reported_and_not_guessed(status):
    assert extension(status) == (None, status)


@pytest.mark.parametrize(
    "status", ["", "Submitted for grading - 2 days 3 hours late", "Assignment is overdue by: 4 days 10 hours"]
)
def test_no_extension(status):
    assert extension(status) == (None, "")


def test_a_plain_list_has_no_extensions():
    roster = read_roster(b"id,status\n1,Extension granted until: 2026-10-09 23:59\n", "x.csv")
    system, (member,) = system_named(roster.system), roster.members
    assert (system.extension(roster, member), system.unreadable_extension(roster, member)) == (None, "")


def test_a_german_worksheet_is_filled(work):
    files = {
        "Team A_4_assignsubmission_file/lab.ipynb": worth(2.5),
        "Al Li_13_assignsubmission_file/lab.ipynb": worth(1),
    }
    work.grade(files, roster=GERMAN)
    # Jo has 2.5 of 10, which is 12.5 of 50. Bo's grade is locked.
    expected = GERMAN.replace("Team A,,", 'Team A,"12,5",').replace("Team B,,", "Team B,5,")
    assert work.upload == expected.splitlines()
    assert work.kinds == ["excused"]


def test_a_german_worksheet_gives_the_time_and_keeps_the_ids_that_old_decisions_name():
    roster = read_roster(GERMAN.encode(), "x.csv")
    assert system_named(roster.system).received(roster, roster.members[0]) == datetime(2026, 10, 5, 21, 10)
    assert roster.members[0].ids == ("jm@example.edu", "Teilnehmer/in11")


@pytest.mark.parametrize(
    "text",
    [
        SPANISH,
        JAPANESE,
        SPANISH.replace("Estado", "E-mail"),
        SPANISH.replace("Identificador", "Identifier"),
        "Práctica 4\n\n" + SPANISH.replace(",", ";").replace("10;00", "10,00"),
    ],
    ids=["no known heading", "ID", "E-mail", "a heading renamed", "a title and semicolons"],
)
def test_a_worksheet_in_another_language_is_refused_by_name(text):
    with pytest.raises(ValueError, match=r"x\.csv is a Moodle grading worksheet in a language other than"):
        read_roster(text.encode(), "x.csv")


@pytest.mark.parametrize(
    "text",
    [
        "ID,Name,Bewertung\ns1,Ada,\ns2,Bo,\n",
        "id,name,year,Lab (1),Lab (2)\ns1,Ada,2026,-,-\ns2,Bo,2026,-,-\n",
        "id,name,section,Lab (bonus)\ns1,Ada,A,-\ns2,Bo,A,-\n",
        "id,name,section,campus,Enrolled (date)\ns1,Ada,A,West,2026-09-01\ns2,Bo,A,West,2026-09-02\n",
    ],
)
def test_a_plain_list_with_numbered_ids_is_no_worksheet(text):
    roster = read_roster(text.encode(), "x.csv")
    assert (roster.system, [member.label for member in roster.members]) == ("", ["s1", "s2"])
