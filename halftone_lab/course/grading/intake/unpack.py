"""Copying a student's files, from folders and zips, into a scratch folder and nowhere else."""

import os
import re
import shutil
import stat
import time
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import IO

from halftone_lab.course.grading.records.submitted_file import ZIP_ERRORS, SubmittedFile
from halftone_lab.files.text import clean

MAX_FILES = 2000
MAX_DEPTH = 3  # zips within zips
_CLUTTER = {"__MACOSX", "__pycache__", "node_modules", "site-packages", "Thumbs.db", "desktop.ini"}
_OTHER_ARCHIVES = (".rar", ".7z", ".tar", ".gz", ".tgz", ".bz2", ".xz")


@dataclass
class Unpacked:
    """What came of copying one student's entries."""

    files: dict[Path, SubmittedFile] = field(default_factory=dict)
    failures: dict[str, str] = field(default_factory=dict)  # name -> why it could not be read
    size: int = 0
    count: int = 0


def is_clutter(name: str) -> bool:
    """Whether a file or folder is one that a system or a tool leaves behind."""
    return name in _CLUTTER or (name.startswith(".") and name != "..")


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def file_entry(path: Path, parts: tuple[str, ...]) -> SubmittedFile:
    """Describe one file on disk."""
    status = path.lstat()
    refusal = "" if stat.S_ISREG(status.st_mode) else "it is a link or a device, not a file"
    return SubmittedFile(
        tuple(map(clean, parts)), status.st_size, status.st_mtime, partial(_open, path), refusal
    )


def list_folder(folder: Path, skip: Path | None = None) -> list[SubmittedFile]:
    """List the files under `folder`, leaving out `skip`. Links are not followed."""
    entries = []

    def refuse(error: OSError) -> None:
        path = Path(error.filename)
        if path == folder:
            raise error
        parts = (*path.relative_to(folder).parts, "*.ipynb")
        entries.append(
            SubmittedFile(parts, 0, 0, partial(_open, path), f"its folder is locked ({error.strerror})")
        )

    for parent, folders, files in os.walk(folder, onerror=refuse):
        folders[:] = sorted(name for name in folders if not is_clutter(name) and Path(parent, name) != skip)
        links = [name for name in folders if Path(parent, name).is_symlink()]
        for path in (Path(parent, name) for name in sorted(files + links) if not is_clutter(name)):
            entries.append(file_entry(path, path.relative_to(folder).parts))
    return entries


def list_zip(archive: zipfile.ZipFile) -> list[SubmittedFile]:
    """List the files in `archive`, which must stay open while they are read."""
    entries = []
    for member in archive.infolist():
        name = clean(_member_name(member)).replace("\\", "/")  # some Windows tools write backslashes
        parts = tuple(part for part in name.split("/") if part not in ("", "."))
        if name.endswith("/") or not parts or any(map(is_clutter, parts)):
            continue
        refusal = ""
        if ".." in parts or re.match(r"/|[A-Za-z]:", name):
            refusal = "its path leads outside the zip"
        elif stat.S_ISLNK(member.external_attr >> 16):
            refusal = "it is a link, not a file"
        elif member.flag_bits & 1:
            refusal = "it is locked with a password"
        elif member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Only with these two does `zipfile` stop at the size that the member declares.
            refusal = "it is compressed by an unusual method"
        modified = time.mktime((*member.date_time, 0, 0, -1))
        entries.append(
            SubmittedFile(parts, member.file_size, modified, partial(archive.open, member), refusal)
        )
    return entries


def _member_name(member: zipfile.ZipInfo) -> str:
    """Canvas and macOS write names in UTF-8 without setting the flag that says so."""
    try:
        return member.filename if member.flag_bits & 0x800 else member.filename.encode("cp437").decode()
    except UnicodeError:
        return member.filename


def safe_name(name: str) -> str:
    """Return a name that is one harmless path component on any system.

    >>> safe_name("../a:b"), safe_name("con.txt")
    ('.._a_b', '_con.txt')
    """
    name = re.sub(r'[\0-\x1f<>:"/\\|?*]', "_", name)
    name = name.encode()[-150:].decode(errors="ignore").rstrip(". ") or "_"
    return f"_{name}" if re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", name) else name


def unpack(entries: Iterable[SubmittedFile], folder: Path, megabytes: float) -> Unpacked:
    """Copy `entries` into `folder`, opening any zips, and write at most `megabytes` in all."""
    unpacked = Unpacked()
    _copy(entries, folder, megabytes, unpacked, ())
    return unpacked


def _copy(
    entries: Iterable[SubmittedFile], folder: Path, megabytes: float, done: Unpacked, zips: tuple
) -> None:
    # Notebooks and code first, so that it is the photographs that do not fit.
    for entry in sorted(entries, key=lambda entry: not entry.name.lower().endswith((".ipynb", ".py"))):
        name = "/".join((*zips, entry.name))
        is_zip = name.lower().endswith(".zip")
        done.count += 1
        if done.count > MAX_FILES:
            done.failures["The rest"] = f"the submission has more than {MAX_FILES} files"
            return
        if refusal := _refusal(entry, megabytes, done.size, len(zips)):
            done.failures[name] = refusal
            continue
        path = folder.joinpath(*map(safe_name, entry.parts))
        try:
            if is_zip:
                with entry.open() as stream, zipfile.ZipFile(stream) as archive:
                    _copy(list_zip(archive), path, megabytes, done, (*zips, entry.name))
                continue
            while path.exists():  # two names may differ only in case, or not at all
                path = path.with_name(f"_{path.name}")
            path.parent.mkdir(parents=True, exist_ok=True)
            done.size += entry.size
            with entry.open() as stream, path.open("wb") as copy:
                shutil.copyfileobj(stream, copy)
            done.files[path] = SubmittedFile((*zips, *entry.parts), entry.size, entry.modified, entry.open)
        except ZIP_ERRORS as error:
            done.failures[name] = getattr(error, "strerror", None) or "the zip is cut short or damaged"


def _refusal(entry: SubmittedFile, megabytes: float, used: int, depth: int) -> str:
    name = entry.name.lower()
    if name.endswith(_OTHER_ARCHIVES):
        return "only zip archives are opened"
    if name.endswith(".zip") and depth >= MAX_DEPTH:
        return f"it is nested in {MAX_DEPTH} other zips"
    # A zip that was handed in is read where it lies, so only what comes out of it counts.
    if (depth or not name.endswith(".zip")) and used + entry.size > megabytes * 1e6:
        return f"the submission would unpack to more than {megabytes:g} MB"
    return entry.refusal


def may_hold_work(name: str) -> bool:
    """Whether a file that could not be read might have held a notebook."""
    return name.lower().endswith((".ipynb", ".zip", *_OTHER_ARCHIVES)) or "." not in name.rpartition("/")[2]
