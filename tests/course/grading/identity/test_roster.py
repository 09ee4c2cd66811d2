import pytest

from halftone_lab.course.grading.export.upload_csv import choose_column
from halftone_lab.course.grading.records.answer_key import GradedItem
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.facts import Facts
from halftone_lab.course.grading.records.scores import GradedLesson
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.grading.review.sentences import describe
from halftone_lab.course.grading.systems import read_roster, system_named
from halftone_lab.course.scoring.exercise_score import ExerciseScore

CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7),Dither lab (8),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,5.00,20.00,(read only)
"Doe, Jane",101,00451,jdoe,A,4.50,,90.00
"Müller, Jo",102,00452,jm,A,3.00,,60.00
"Li, Al",103,101,ali,B,,7.00,
"Student, Test",999,,0a1b2c,A,,,
"""
WORKSHEET = """\
Identifier,"Full name","Email address",Status,Grade,"Maximum Grade","Last modified (grade)"
"Participant 11","Jane Doe",jdoe@example.edu,Submitted,,"100,00",-
"Participant 12","Jo Müller",jm@example.edu,Submitted,,"100,00",-
"""
GRADEBOOK = """\
"First name","Last name","ID number","Email address","Assignment: Halftoning (Real)","Course total (Real)"
Jane,Doe,00451,jdoe@example.edu,-,-
Jo,Müller,,jm@example.edu,-,-
"""
WORK = GradedLesson("found", results={"check-f": ExerciseScore(share=0.725)})


def semicolons(text):
    return text.replace(", ", "\0").replace(",", ";").replace("\0", ", ").replace('"', "")


def filled(text, attempts, column=None):
    """The file to import when each attempt has 7.25 of 10, and all that the instructor is told."""
    roster = read_roster(text.encode() if isinstance(text, str) else text, "roster.csv")
    for number, attempt in enumerate(attempts, 1):
        attempt.number, attempt.key, attempt.sources = number, str(number), ["download"]
    work = {(each.key, "lab"): WORK for each in attempts}
    review = Review(Facts({"lab": [GradedItem("check-f", 10)]}, attempts, work, roster=roster, column=column))
    sentences = [describe(each, review) for each in review.warnings if each.kind != "absent"]
    return review.upload.table, " ".join([review.upload.summary, *sentences])


@pytest.mark.parametrize(
    "saved",
    [
        CANVAS.encode("utf-8-sig"),
        CANVAS.replace("\n", "\r\n").encode("cp1252"),
        CANVAS.replace("\n", "\r").encode(),
        semicolons(CANVAS).replace(";", "\t").encode("utf-16"),
        f"sep=;\n{semicolons(CANVAS)}".encode(),
        ("Grades, spring\n\n" + CANVAS.replace("\n", ",,\n,,,\n\n")).encode(),
    ],
    ids=["BOM", "Windows", "old Mac", "Unicode text", "semicolons", "title and empty rows"],
)
def test_canvas_as_spreadsheets_save_it(saved):
    table, notes = filled(saved, [Attempt("101", system="Canvas"), Attempt("00452")], "dither lab")
    assert table[3:6] == [
        ["Doe, Jane", "101", "00451", "jdoe", "A", "4.50", "14.5", "90.00"],  # 7.25 of 10 is 14.5 of 20
        ["Müller, Jo", "102", "00452", "jm", "A", "3.00", "14.5", "60.00"],
        ["Li, Al", "103", "101", "ali", "B", "", "7.00", ""],
    ]
    assert "scaled from 10 to its 20 points" in notes


def test_moved_columns_a_stray_byte_and_a_row_of_totals():
    table, _ = filled("ID,Section,Student,Lab\n,,Points Possible,20\n1,A,Jo,\n", [Attempt("1")], "Lab")
    assert table[2] == ["1", "A", "Jo", "14.5"]
    worksheet = (
        WORKSHEET.replace("Jane", "Zoë").encode().replace(b"Submitted", b"\xff", 1) + b"Total,,,,,200,"
    )
    roster = read_roster(worksheet, "x")
    assert [each.name for each in roster.members] == ["Zoë Doe", "Jo Müller"]
    assert roster.notes == ["Line 2 of x has a damaged character; check the name or id there."]
    assert len(read_roster(f"{GRADEBOOK}Total,,,,0,0".encode(), "x").members) == 2


@pytest.mark.parametrize(
    ("header", "system"),
    [
        ("USERNAME,LAB POINTS GRADE <NUMERIC MAXPOINTS:20>,END-OF-LINE INDICATOR", "Brightspace"),
        ("username,lab [total pts: 20 score] |1", "Blackboard"),
    ],
)
def test_headings_in_another_case_and_rows_that_are_nobodys(header, system):
    roster = read_roster(f"{header}\nada\nTotal,7\n---\n".encode(), "x.csv")
    assert (roster.system, [each.label for each in roster.members]) == (system, ["ada"])
    assert system_named(system).maximum(roster, choose_column(roster, "Lab")) == 20


@pytest.mark.parametrize(
    ("rows", "maximum"),
    [
        ("Date,,,\nPoints,,,34\n", 34),
        (",,Date,5 Oct\n,,Points,34\n", 34),
        ("POINTS,,,34\nClass average,,,20\n", 34),
        ("Date,,,\n", None),
    ],
)
def test_classrooms_rows_of_dates_and_points_are_no_students(rows, maximum):
    students = "Date,Aoi,ad@example.edu,\nPoints,,p@example.edu,\n"
    roster = read_roster(f"Last Name,First Name,Email Address,Lab 4\n{rows}{students}".encode(), "x.csv")
    assert (roster.system, [each.name for each in roster.members]) == (
        "Google Classroom",
        ["Aoi Date", "Points"],
    )
    assert system_named(roster.system).maximum(roster, 3) == maximum


@pytest.mark.parametrize(
    ("data", "label"),
    [
        (CANVAS.encode("cp1252"), "guessed-encoding"),
        ("id,name\n1,Zo\ufffd\n".encode(), "damaged-character"),
        (b"id,name\n2.02E+11,A\n", "rounded-ids"),
    ],
)
def test_each_note_has_a_label(data, label):
    roster = read_roster(data, "x.csv")
    assert roster.notes_by_label == {label: roster.notes[0]}


def test_decimal_commas_are_read_and_written():
    table, _ = filled(semicolons(CANVAS).replace(".", ","), [Attempt("jdoe")], "Dither lab (8)")
    assert table[3][5:7] == ["4,50", "14,5"]


def test_without_a_column_named_no_grade_is_overwritten():
    table, notes = filled(CANVAS.replace("Dither", "Halftone"), [Attempt("ali")])
    assert [row[-1] for row in table] == ["Halftone Lab (new)", "", "10", "", "", "7.25", ""]
    assert table[5][6] == "7.00"
    assert "new column" in notes


def test_moodle_worksheet_and_gradebook():
    people = [Attempt("11", "Jane Doe", "Moodle"), Attempt("12", "Jo Müller", "Moodle", typed_id="jm")]
    assert [row[4] for row in filled(WORKSHEET, people)[0]] == ["Grade", "72,5", "72,5"]
    table, notes = filled(GRADEBOOK, people)
    assert [row[4] for row in table[1:]] == ["7.25", "7.25"]
    assert "is matched to Jane Doe (11) by name alone" in notes
    assert "The totals are out of 10; check" in notes
    assert 'No --column was given, so the totals are in "Assignment: Halftoning (Real)"' in notes


@pytest.mark.parametrize(
    ("person", "row"),
    [
        (Attempt("451"), 3),  # the student left the zeros out
        (Attempt("000452"), 4),  # or a spreadsheet did
        (Attempt("JDoe"), 3),
        (Attempt("101"), 5),  # a student's own number comes before Canvas's
        (Attempt("101", system="Canvas", typed_id="00452"), 3),  # and who uploaded it before what they typed
        (Attempt("jo_muller"), 4),
    ],
)
def test_matching(person, row):
    table, _ = filled(CANVAS, [person])
    assert [index for index, cells in enumerate(table) if cells[-1] == "7.25"] == [row]


@pytest.mark.parametrize(
    ("text", "people", "note"),
    [
        (CANVAS, [Attempt("9", "Zed")], "(9, Zed) fits nobody on the roster"),
        (
            CANVAS,
            [Attempt(typed_id="00451", typed_name="Jo Müller")],
            "fits Doe, Jane (00451) and Müller, Jo",
        ),
        (GRADEBOOK, [Attempt(n, "Jane Doe", "Moodle") for n in "12"], "so does another account's"),
        (WORKSHEET, [Attempt("11", "Team A", "Moodle")], "may be a group's"),
        (CANVAS, [Attempt("555", system="Canvas", typed_id="00451")], "fits nobody"),
        ("id,name\n1,कमला\n", [Attempt("x", "कमल")], "fits nobody"),
        ("id,name\n07,A\n007,B\n", [Attempt("7")], "fits A (07) and B (007)"),
        ("id,name\n1,Al Li\n2,Li Al\n", [Attempt("x", "Al Li")], "fits Al Li (1) and Li Al (2)"),
        ("id,name\n2.02E+11,A\n", [Attempt("202400000001")], "has rounded ids"),
    ],
)
def test_doubtful_matches_are_reported_and_not_made(text, people, note):
    table, notes = filled(text, people)
    assert note in notes
    assert not any("7.25" in row for row in table)


@pytest.mark.parametrize(
    ("data", "column", "cause"),
    [
        (b"PK\3\4", None, "is a workbook"),
        ("a,b\n1,2\n", None, "no heading"),
        ("id,name\n", None, "no students"),
        ("id,name\n1,Doe, Jane\n", None, "line 2 .* more cells"),
        ('id,name\n1,"Ada\n2,Bo\n3,Cy\n', None, "never closed"),
        (CANVAS, "exam", "the name of 0 of"),
        ("id,Lab (1),Lab (2)\n1,,\n", "Lab", r"the name of 2 of.*Lab \(1\); Lab \(2\)"),
        ("id,Lab 4+\n1,\n", "Lab 4", "the name of 0 of"),
        ("Username,Lab [Total Pts: 10 Letter] |1\na,\n", "Lab", "shown as Letter"),
        ("Username,Lab Scheme Symbol,End-of-Line Indicator\n#a,,#\n", "Lab Scheme Symbol", "not in points"),
        (CANVAS, "Current Score", "plain number"),
        (CANVAS, "ID", "names the students"),
    ],
)
def test_bad_rosters(data, column, cause):
    with pytest.raises(ValueError, match=cause):
        choose_column(read_roster(data.encode() if isinstance(data, str) else data, "roster.csv"), column)


NAMES = {
    "cp1251": "Орлов Пётр;Соколова Дарья;Морозов Илья;Новикова Елена;Фёдоров Артём;Лебедева Ксения",
    "gbk": "周杰;吴秀英;徐志强;孙丽;马建国;朱婷婷",
    "cp932": "小林 直樹;加藤 陽子;吉田 誠;山田 あおい;髙木 拓海;松本 彩",
    "cp949": "한지민;오세훈;서예진;신동현;권나라;황민호",
    "cp1250": "Łukasz Żak;Zofia Wójcik;Paweł Dąbrowski;Małgorzata Woźniak;Michał Król;Jędrzej Kozłowski",
    "cp1252": "René Côté;Inês Araújo;Jürgen Weiß;Åsa Lindström;Iñigo Peña;Chloé Noël",
}


@pytest.mark.parametrize(
    ("encoding", "names"), [*NAMES.items(), ("gbk", "王, 伟;李, 娜;张, 秀英;刘, 洋;陈, 桂兰;杨, 勇;黄, 丽")]
)
def test_code_pages_are_detected_and_the_guess_is_told(encoding, names):
    names = names.split(";")
    rows = "".join(f'"{name}",10{n},0045{n},A,\r\n' for n, name in enumerate(names))
    data = f"Student,ID,SIS User ID,Section,Lab 4 (8)\r\n{rows}".encode(encoding)
    guessed, told = read_roster(data, "x.csv"), read_roster(data, "x.csv", encoding)
    assert [each.name for each in guessed.members] == [each.name for each in told.members] == names
    assert guessed.notes[0].endswith(f'If "{names[0]}" is wrong, give --encoding.')
    assert told.notes == []


@pytest.mark.parametrize(
    ("encoding", "cause"), [("utf-8", "line 2 is not in utf-8"), ("gkb", "is not an encoding")]
)
def test_a_wrong_encoding_is_named(encoding, cause):
    with pytest.raises(ValueError, match=cause):
        read_roster("id,name\n1,周杰\n".encode("gbk"), "x.csv", encoding)
