import io
import stat
import struct
import zipfile

import pytest

from halftone_lab.course.grading.intake.unpack import MAX_FILES, list_folder, unpack
from tests.course.grading.tiny_course import content, write_files


def unpacked(tmp_path, archive, megabytes=1):
    write_files(tmp_path / "in", {"a.zip": archive})
    done = unpack(list_folder(tmp_path / "in"), tmp_path / "deep" / "er" / "out", megabytes)
    written = [path for path in tmp_path.rglob("*") if path.is_file() and path.parent != tmp_path / "in"]
    assert all(path.is_relative_to(tmp_path / "deep" / "er" / "out") for path in written)
    assert sum(path.stat().st_size for path in written) <= megabytes * 1e6
    return sorted(entry.parts[-1] for entry in done.files.values()), " ".join(done.failures.values())


@pytest.mark.parametrize("name", ["../../x", "a/../../../x", "..\\..\\x", "C:\\x", "ABSOLUTE"])
def test_no_path_leads_out(tmp_path, name):
    name = name.replace("ABSOLUTE", (tmp_path / "x").as_posix())
    assert unpacked(tmp_path, {name: "!", "ok": ""}) == (["ok"], "its path leads outside the zip")


def test_links_are_neither_made_nor_followed(tmp_path):
    link = zipfile.ZipInfo("link")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    assert unpacked(tmp_path, {link: ".."}) == ([], "it is a link, not a file")
    write_files(tmp_path, {"key/answers.ipynb": "secret", "student/a.txt": ""})
    try:
        (tmp_path / "student" / "mine.ipynb").symlink_to(tmp_path / "key" / "answers.ipynb")
        (tmp_path / "student" / "more").symlink_to(tmp_path / "key")
    except OSError:
        pytest.skip("this account may not make links")
    assert list(unpack(list_folder(tmp_path / "student"), tmp_path / "o", 1).failures) == [
        "mine.ipynb",
        "more",
    ]


def test_the_size_limit_spans_nested_zips_and_spares_notebooks(tmp_path):
    big = bytes(600_000)
    names, failures = unpacked(tmp_path, {"photo.png": big, "in.zip": {"more.png": big}, "z.ipynb": big})
    assert names == ["z.ipynb"]
    assert failures.count("more than 1 MB") == 2


def test_a_member_that_lies_about_its_size(tmp_path):
    honest = content({"a.ipynb": bytes(3_000_000)})
    lying = honest.replace(struct.pack("<I", 3_000_000), struct.pack("<I", 10))
    assert unpacked(tmp_path, lying) == ([], "the zip is cut short or damaged")


def test_depth_count_and_method_are_limited(tmp_path):
    assert "nested in 3" in unpacked(tmp_path / "a", {"b.zip": {"c.zip": {"d.zip": {"x": ""}}}})[1]
    assert (
        "more than 2000 files" in unpacked(tmp_path / "b", {f"../{n}": "" for n in range(MAX_FILES + 1)})[1]
    )
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("x", "")
    assert "unusual method" in unpacked(tmp_path / "c", buffer.getvalue())[1]


def test_awkward_names_are_kept(tmp_path):
    files = {"lab\\a.ipynb": "", "con.txt": "", "what?.txt": "", "é" * 200: "", "A": "1", "a": "2"}
    assert unpacked(tmp_path, files) == (["A", "a", "a.ipynb", "con.txt", "what?.txt", "é" * 200], "")
