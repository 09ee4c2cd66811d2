import os
import socket

import pytest

from halftone_lab.course.editions.lesson_files import lessons_in
from halftone_lab.files.bundled import NOTEBOOKS
from halftone_lab.files.edition import Edition, read_edition, write_edition


def test_a_second_start_keeps_the_work_and_restores_what_is_missing(cli, tmp_path):
    folder = tmp_path / "my course é"
    assert cli("start", folder, "--copy-only")[0] == 0
    assert lessons_in(folder) == read_edition(folder).lessons == lessons_in(NOTEBOOKS)
    (folder / "01_fidelity.ipynb").write_bytes(b"an evening's work")
    (folder / "02_thresholding.ipynb").unlink()
    assert "Added 1 file." in cli("start", folder, "--copy-only")[1]
    assert (folder / "01_fidelity.ipynb").read_bytes() == b"an evening's work"
    assert (folder / "02_thresholding.ipynb").read_bytes() == (
        NOTEBOOKS / "02_thresholding.ipynb"
    ).read_bytes()


def test_inside_a_course_start_makes_no_second_copy(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("start", "--copy-only")
    monkeypatch.chdir(tmp_path / "my-course")
    assert "Nothing in it was changed" in cli("start", "--copy-only")[1]


def test_an_instructors_edition_is_copied_and_never_mixed_with_the_standard_course(cli, tmp_path):
    edition, mine = tmp_path / "lab" / "student", tmp_path / "mine"
    write_edition(edition, Edition(["04_a"], {"gray": "gray.png"}, "x_{id}.zip"))
    for name in ("04_a.ipynb", "gray.png", "extra_exercises.py"):
        (edition / name).write_bytes(b"given")
    assert cli("start", mine, "--from", tmp_path / "lab", "--copy-only")[0] == 0
    assert cli("start", mine, "--copy-only")[0] == 0
    assert {path.name for path in mine.iterdir()} == {path.name for path in edition.iterdir()} | {"photos"}
    assert read_edition(mine) == read_edition(edition)

    cli("start", tmp_path / "standard", "--copy-only")
    assert "another edition" in cli("start", tmp_path / "standard", "--from", edition, "--copy-only")[2]


def test_the_master_copy_is_not_a_place_to_work(cli):
    assert "master copy" in cli("start", NOTEBOOKS, "--copy-only")[2]


def test_a_port_in_use_gets_one_line(cli, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, message = cli("start", tmp_path, "--no-browser", "--port", taken.getsockname()[1])
    assert (status, message.count("\n")) == (1, 1)
    assert "not free" in message


@pytest.mark.parametrize(
    ("zip_name", "picture", "joins"),
    [("a_{id}", b"house", True), ("b_{id}", b"house", False), ("a_{id}", b"cat", False)],
)
def test_a_later_release_adds_its_lessons_only_if_it_matches(cli, tmp_path, zip_name, picture, joins):
    for lesson, pattern, content in (("01_a", "a_{id}", b"house"), ("02_b", zip_name, picture)):
        write_edition(tmp_path / lesson, Edition([lesson], {"gray": "gray.png"}, pattern))
        (tmp_path / lesson / f"{lesson}.ipynb").touch()
        (tmp_path / lesson / "gray.png").write_bytes(content)
        message = cli("start", tmp_path / "mine", "--from", tmp_path / lesson, "--copy-only")[2]
    assert lessons_in(tmp_path / "mine") == (["01_a", "02_b"] if joins else ["01_a"])
    assert ("another edition" in message) != joins


def test_a_read_only_edition_is_not_a_place_to_work(cli, tmp_path, monkeypatch):
    write_edition(tmp_path, Edition())
    monkeypatch.setattr(os, "access", lambda _, mode: mode != os.W_OK)  # permissions would not stop root
    assert "is read-only; make your own copy" in cli("start", tmp_path, "--copy-only")[2]


def test_on_jupyterhub_no_second_server_starts(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTERHUB_SERVICE_PREFIX", "/user/a/")
    monkeypatch.setattr("halftone_lab.cli.start.open_course", lambda *_, **__: pytest.fail("it started"))
    status, printed, _ = cli("start", tmp_path)
    assert (status, lessons_in(tmp_path)) == (0, lessons_in(NOTEBOOKS))
    assert "JupyterHub is serving" in printed
