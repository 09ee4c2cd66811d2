import pytest

from halftone_lab.course.grading.intake.find_submissions import find_submissions
from halftone_lab.course.submission import zip_file
from tests.course.grading.tiny_course import Copy, manifest, write_files

BOOK = Copy().text()
CANVAS = {
    "doejane_101_5001_01_tones.ipynb": BOOK,
    "doejane_101_5002_02_sizes-1.ipynb": BOOK,
    "doejane_101_5003_tools.py": "",
    "müllerjo_LATE_102_5004_halftone_77_2024_x.zip": {"submission.json": manifest("77", "Jo Müller")},
    "van_dam_103_text.html": "<p>see email</p>",
    "LATE_anon_Ab3x9_5005_work.ipynb": BOOK,
}
MOODLE = {
    "Jane Doe_11_assignsubmission_file/01_tones.ipynb": BOOK,
    "Jane Doe_11_assignsubmission_onlinetext/onlinetext.html": "",
    "Jo Müller_12_assignsubmission_file_/halftone_77.zip": {"submission.json": manifest("77")},
    "Al Li_13_assignsubmission_file_01_tones.ipynb": BOOK,
}


def people(path, key):
    with find_submissions(path, key) as (found, _):
        return {a.id: (a.name or a.typed_name, a.typed_id, len(a.files)) for a in (s.attempt for s in found)}


@pytest.mark.parametrize("form", ["unzipped", "zip", "zip in a folder", "zipped folder"])
@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (
            CANVAS,
            {
                "101": ("doejane", "", 3),
                "102": ("müllerjo", "77", 1),
                "103": ("van_dam", "", 1),
                "anon_Ab3x9": ("", "", 1),
            },
        ),
        (MOODLE, {"11": ("Jane Doe", "", 2), "12": ("Jo Müller", "77", 1), "13": ("Al Li", "", 1)}),
    ],
    ids=["Canvas", "Moodle"],
)
def test_bulk_downloads(tmp_path, key, form, files, expected):
    if form == "zipped folder":
        files = {f"lab/{name}": item for name, item in files.items()} | {"__MACOSX/lab/._x": ""}
    write_files(tmp_path, files if form == "unzipped" else {"all.zip": files})
    assert (
        people(tmp_path if form in ("unzipped", "zip in a folder") else tmp_path / "all.zip", key) == expected
    )


def test_canvas_lateness_is_noted_and_modules_get_their_names_back(tmp_path, key):
    files = CANVAS | {"müllerjo_102_5000_01_tones.ipynb": BOOK}  # one file on time, and one late
    with find_submissions(write_files(tmp_path, files), key) as (found, _):
        by_id = {each.attempt.id: each for each in found}
    assert (by_id["101"].attempt.notes, by_id["102"].attempt.notes) == ([], ["Canvas marked it late."])
    assert by_id["101"].entries[-1].name == "tools.py"


@pytest.mark.parametrize(
    ("files", "names"),
    [
        (["a_1_101_tools-2.py", "a_1_102_scan-1.png"], ["tools-2.py", "scan-1.png", "tools.py", "scan.png"]),
        (["a_1_101_tools.py", "a_1_102_tools-1.py"], ["tools.py", "tools-1.py"]),
        (["Lab_a_attempt_2026-10-05-21-26-03_tools (1).py"], ["tools (1).py", "tools.py"]),
        (["7-5 - A B - Oct 5, 2026 1159 PM - tools.py"], ["tools.py"]),
    ],
)
def test_a_file_that_was_uploaded_again_is_also_there_under_its_first_name(tmp_path, key, files, names):
    with find_submissions(write_files(tmp_path, dict.fromkeys(files, "")), key) as ((found,), _):
        assert [entry.name for entry in found.entries] == names


@pytest.mark.parametrize(
    ("folder", "name", "time"),
    [
        ("70002-555 - Bo Kim - Oct 5, 2026 1159 PM", "Bo Kim", "2026-10-05T23:59:00"),
        ("70002-555 - Ann Lee-Park - Oct 6, 2026 1201 AM", "Ann Lee-Park", "2026-10-06T00:01:00"),
        ("70002-555 - Jo - Ann Li - Oct 5, 2026 9:05 AM", "Jo - Ann Li", "2026-10-05T09:05:00"),
        ("70002-555 - Bo Kim- 5 October, 2026 9_05 PM", "Bo Kim", "2026-10-05T21:05:00"),
        ("70002-555 - Bo Kim - 5 oktober 2026 2105", "Bo Kim", ""),
    ],
)
def test_brightspace_folders(tmp_path, key, folder, name, time):
    write_files(tmp_path, {"all.zip": {f"{folder}/a.ipynb": BOOK, "index.html": ""}})
    with find_submissions(tmp_path, key) as ((found,), strays):
        assert (found.attempt.account, found.attempt.name, found.attempt.time, strays) == (
            "70002",
            name,
            time,
            [],
        )


def test_a_blackboard_receipt_gives_the_name_and_the_whole_username(tmp_path, key):
    start = "Lab_4_li_wei_attempt_2026-10-05-21-26-03"
    write_files(
        tmp_path, {f"{start}.txt": "Name: Li Wei (li_wei)\r\nAssignment: Lab_4", f"{start}_a.ipynb": BOOK}
    )
    assert people(tmp_path, key) == {"li_wei": ("Li Wei", "", 2)}


def test_a_drive_folder_with_a_loose_lesson_in_it_is_still_a_class(tmp_path, key):
    zips = {f"Lab 4/halftone{n}.zip": {"submission.json": manifest(str(n))} for n in (1, 2)}
    write_files(tmp_path, {"drive.zip": zips | {"Lab 4/01_tones.ipynb": BOOK}})
    assert sorted(people(tmp_path / "drive.zip", key)) == ["01_tones", "1", "2"]


@pytest.mark.parametrize(
    ("names", "ids"),
    [
        (["ada.ipynb", "ada (1).ipynb", "01_tones_bo.ipynb", "bo - 02_sizes.ipynb"], ["ada", "bo"]),
        (["halftone_007.zip", "halftone_7.zip", "cy.tar.gz"], ["007", "7", "cy"]),
        (["lab_3_2024001_ada.ipynb", "lab_3_2024002_bo.ipynb"], ["lab_3_2024001_ada", "lab_3_2024002_bo"]),
        (["lab_3_201_01_tones.ipynb", "lab_3_202_01_tones.ipynb"], ["lab_3_201", "lab_3_202"]),
        (["ada/x/y.ipynb", ".ipynb_checkpoints/z.ipynb", "Bo Li/y.zip"], ["Bo Li", "ada"]),
    ],
)
def test_ids_from_names(tmp_path, key, names, ids):
    assert sorted(people(write_files(tmp_path, dict.fromkeys(names, BOOK)), key)) == ids


@pytest.mark.parametrize("name", ["one.zip", "one"])
def test_a_single_submission_is_one_student(tmp_path, key, name):
    files = {"submission.json": manifest("42"), "01_tones.ipynb": BOOK, "photos/a.png": ""}
    write_files(tmp_path, {"one.zip": files} | {f"one/{inner}": item for inner, item in files.items()})
    assert [typed for _, typed, _ in people(tmp_path / name, key).values()] == ["42"]


@pytest.mark.parametrize("text", ["[]", "{", pytest.param("[" * 100_000, id="deep")])
def test_a_damaged_manifest_leaves_the_files_name(tmp_path, key, text):
    write_files(tmp_path, {"halftone_9.zip": {"submission.json": text}})
    with find_submissions(tmp_path, key) as ((found,), _):
        assert (found.attempt.id, found.attempt.notes) == (
            "9",
            ["submission.json is damaged, so its id was not used."],
        )


@pytest.mark.parametrize(
    ("name", "cause"), [("absent", "nothing at"), ("x.zip", "not a zip"), ("e", "no submissions")]
)
def test_nothing_to_grade(tmp_path, key, name, cause):
    write_files(tmp_path, {"x.zip": "?", "e/notes.txt": ""})
    with pytest.raises(ValueError, match=cause):
        people(tmp_path / name, key)


def test_a_manifest_is_read_in_any_encoding_but_not_in_a_newer_format(tmp_path, key):
    text = '{"format": %d, "id": "7", "name": "Zoë"}'
    files = {"a.zip": (text % zip_file.FORMAT).encode("cp1252"), "b.zip": text % (zip_file.FORMAT + 1)}
    write_files(tmp_path, {name: {"submission.json": data} for name, data in files.items()})
    with find_submissions(tmp_path, key) as (found, _):
        old, new = (each.attempt for each in found)
        assert (old.id, old.typed_name, old.notes, new.id) == ("7", "Zoë", [], "b")
        assert "newer than" in new.notes[0]
