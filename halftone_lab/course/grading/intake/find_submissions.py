"""Group a class's files into attempts.

The input may be a learning system's download, zipped or not, or a folder of students' folders, zips or
notebooks.
"""

import hashlib
import re
import unicodedata
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from halftone_lab.course.grading.intake.manifest import MANIFEST, Manifest, read_manifest
from halftone_lab.course.grading.intake.unpack import file_entry, list_folder, list_zip
from halftone_lab.course.grading.records.answer_key import AnswerKey
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.submitted_file import ZIP_ERRORS, SubmittedFile
from halftone_lab.course.grading.systems import SYSTEMS
from halftone_lab.course.grading.systems.base import DownloadName, LearningSystem
from halftone_lab.course.scoring.exercise_score import digest
from halftone_lab.files.edition import EDITION_FILE, Edition
from halftone_lab.notebook.lesson_names import lesson_pattern

_INDEX = "index.html"  # Brightspace adds this listing to its download
_WORK_ENDING = r"(?i)(\.ipynb(\.txt|\.json)?|\.zip|\.rar|\.7z|\.tgz|\.tar(\.\w+)?)+$"
# The "-1" or " (1)" that Canvas or a browser adds to a repeated name.
_REPEAT = r"(-\d+| ?\(\d+\))+(?=\.\w+$)"
_DIGEST_BYTES = 50_000_000  # hash at most this much of each file, in case it is a zip bomb


@dataclass
class Submission:
    """An attempt, and its files."""

    attempt: Attempt
    entries: list[SubmittedFile]
    manifest: Manifest = field(default_factory=Manifest)


@contextmanager
def find_submissions(
    path: Path, key: AnswerKey, skip: Path | None = None
) -> Iterator[tuple[list[Submission], list[str]]]:
    """Yield the submissions at `path`, and the names of the files that are not part of any submission.

    This is a context manager because zips must stay open while their files are read. The folder `skip` is
    ignored.
    """
    if not path.exists():
        raise ValueError(f"there is nothing at {path}; name the folder or zip that holds the submissions")
    path = path.resolve()
    with ExitStack() as stack:
        entries = list_folder(path, skip) if path.is_dir() else [file_entry(path, (path.name,))]
        if _is_one_course(entries):
            entries = [replace(entry, parts=(path.name, *entry.parts)) for entry in entries]
        # Group the files by download and top-level folder. Each top-level file is a group of its own.
        groups: dict[tuple[str, str, int], list[SubmittedFile]] = {}
        for entry in entries:
            for index, inner in enumerate(opened := _open_if_bulk(entry, stack, key, named=path.is_file())):
                download = "" if opened == [entry] else entry.name
                groups.setdefault((download, inner.parts[0], index * (len(inner.parts) == 1)), []).append(
                    inner
                )
        submissions, strays = _sort([(place[0], group) for place, group in sorted(groups.items())], key)
        if not submissions:
            raise ValueError(f"{path} holds no submissions; expected folders, zips or notebooks in it")
        yield submissions, strays


def _is_one_course(entries: list[SubmittedFile]) -> bool:
    """Return whether these files are one student's course folder or unpacked submission."""
    return any(entry.name in (MANIFEST, EDITION_FILE) for entry in entries) and any(
        len(entry.parts) == 1 and entry.name.endswith(".ipynb") for entry in entries
    )


def _read_name(name: str, key: AnswerKey) -> tuple[LearningSystem, DownloadName] | None:
    """Return the first learning system that recognizes this file name, and what it reads from the name."""
    name = unicodedata.normalize("NFC", name)
    # A name such as "01_tones_101_2026_ada.ipynb" fits Canvas's pattern, but starts with a lesson's name.
    starts_with_lesson = any(re.match(lesson_pattern(lesson), name) for lesson in key.lessons)
    for system in SYSTEMS:
        if (read := system.read_name(name)) and not (read.serial and starts_with_lesson):
            return system, read
    return None


def _open_if_bulk(entry: SubmittedFile, stack: ExitStack, key: AnswerKey, named: bool) -> list[SubmittedFile]:
    """Return the contents of `entry` if it is a zip of a whole class, and otherwise just `[entry]`.

    `named` means that the instructor gave this file itself on the command line. `stack` keeps the zip open.
    """
    if len(entry.parts) > 1 or not entry.name.lower().endswith(".zip") or entry.refusal:
        return [entry]
    if not named and _read_name(entry.name, key):
        return [entry]
    with ExitStack() as opened:
        try:
            inner = list_zip(opened.enter_context(zipfile.ZipFile(opened.enter_context(entry.open()))))
        except ZIP_ERRORS:
            if named:
                raise ValueError(f"{entry.name} is cut short or is not a zip; download it again") from None
            return [entry]
        tops = {item.parts[0] for item in inner}
        if len(tops) == 1 and not _read_name(min(tops), key) and all(len(item.parts) > 1 for item in inner):
            inner = [replace(item, parts=item.parts[1:]) for item in inner]  # remove the enclosing folder
        tops = {item.parts[0] for item in inner} - {_INDEX}
        from_system = bool(tops) and all(_read_name(top, key) for top in tops)
        if _is_one_student(inner, key) or not (named or from_system):
            return [entry]
        stack.enter_context(opened.pop_all())
        return inner


def _is_one_student(entries: list[SubmittedFile], key: AnswerKey) -> bool:
    """Return whether a zip's files are one student's work, and not a whole class's.

    Notebooks that are named after lessons suggest one student, unless a lesson appears twice or there are
    zips beside them, as in a Google Drive folder.
    """
    names = [re.sub(_REPEAT, "", entry.name) for entry in entries if len(entry.parts) == 1]
    lessons = [name for name in names if name.removesuffix(".ipynb") in key.lessons]
    alone = len(set(lessons)) == len(lessons) and not any(name.lower().endswith(".zip") for name in names)
    return _is_one_course(entries) or (bool(lessons) and alone)


def _sort(
    groups: list[tuple[str, list[SubmittedFile]]], key: AnswerKey
) -> tuple[list[Submission], list[str]]:
    """Combine the groups of files into submissions. Also return the names of the files that fit none.

    Each group is (the name of the zip that it came from or "", its files).
    """
    readings = [_read_name(entries[0].parts[0], key) for _, entries in groups]
    believed = [
        system
        for system in SYSTEMS
        if system.downloaded([each[1] for each in readings if each and each[0] is system], list(key.lessons))
    ]
    batches: dict[tuple, list[tuple[list[SubmittedFile], DownloadName]]] = {}
    strays = []
    for place, ((download, entries), reading) in enumerate(zip(groups, readings, strict=True)):
        top, is_file = unicodedata.normalize("NFC", entries[0].parts[0]), len(entries[0].parts) == 1
        if reading and reading[0] in believed and (is_file or not reading[1].serial):
            system, read = reading
            batches.setdefault((system, download, read.batch), []).append((entries, read))
        elif not is_file or (entries[0].refusal and "." not in top):
            batches[None, download, place] = [(entries, DownloadName(top, top))]
        elif (stem := re.sub(_WORK_ENDING, "", top)) != top:
            # Loose notebooks with the same id form one attempt. Each zip from `hand_in` is a separate
            # attempt.
            account = "" if read_manifest(entries)[0].id else _id_in(stem, key)
            batches.setdefault((None, download, account or place), []).append(
                (entries, DownloadName("", account))
            )
        elif top != _INDEX:
            strays.append(top)
    found = [_submission(system, parts) for (system, *_), parts in batches.items()]
    return list({each.attempt.identity: each for each in found}.values()), strays


def _submission(
    system: LearningSystem | None, parts: list[tuple[list[SubmittedFile], DownloadName]]
) -> Submission:
    """Build one submission from its groups of files, each paired with what its name says."""
    entries, names = [entry for group, _ in parts for entry in group], [read for _, read in parts]
    manifest, notes = read_manifest(entries)
    attempt = Attempt(
        names[0].account,
        names[0].name,
        system.name if system else "",
        manifest.id,
        manifest.name,
        files=[group[0].parts[0] for group, _ in parts],
        documents=_documents(entries, manifest),
        time=names[0].time,
        serial=max(read.serial for read in names),
        late=any(read.late for read in names) or names[0].late,
        made=manifest.made,
        passed=manifest.passed,
        modified=max(entry.modified for entry in entries),
        content=digest(sorted(map(_content, entries))),
        notes=notes,
        student_id=names[0].student_id,
    )
    if system:
        system.read_receipt(attempt, entries)
        entries = _under_own_names(parts)
    if attempt.late:
        attempt.notes.append(f"{attempt.system} marked it late.")
    return Submission(attempt, entries, manifest)


def _documents(entries: list[SubmittedFile], manifest: Manifest) -> list[str]:
    """Return the names of documents that may hold answers, except the reports that `hand_in` wrote.

    If the edition names the report, a student may upload it beside the zip. That copy is listed only if it
    differs from the one in the zip, because the student may then have typed answers into it.
    """
    documents = [each for each in entries if re.search(r"(?i)\.(docx?|odt|rtf|tex|pdf)$", each.parts[-1])]
    if any(entry.parts[-1] == MANIFEST for entry in entries):
        documents = [each for each in documents if not manifest.is_report(each)]
    elif documents and manifest.report:
        zipped = _zipped_reports(entries, manifest)
        documents = [each for each in documents if _content(each) not in zipped]
    return [each.parts[-1] for each in documents]


def _zipped_reports(entries: list[SubmittedFile], manifest: Manifest) -> set[str]:
    """Return the hashes of the reports that are inside the zips among `entries`."""
    hashes: set[str] = set()
    for entry in entries:
        if entry.name.lower().endswith(".zip") and not entry.refusal:
            with suppress(*ZIP_ERRORS), entry.open() as stream, zipfile.ZipFile(stream) as archive:
                hashes.update(map(_content, filter(manifest.is_report, list_zip(archive))))
    return hashes


def _under_own_names(parts: list[tuple[list[SubmittedFile], DownloadName]]) -> list[SubmittedFile]:
    """Restore the file names that the learning system changed, so that code can find its modules and data."""
    entries, first_names = [], {}
    for group, read in sorted(parts, key=lambda part: part[1].serial):
        if read.file and len(group[0].parts) == 1:
            group = [replace(group[0], parts=(read.file,))]
            if not re.search(_WORK_ENDING, read.file):
                first_names[re.sub(_REPEAT, "", read.file)] = group[0]
        entries += group
    # "helpers-1.py" was probably helpers.py, but "scan-1.png" may be an original name, so provide both.
    taken = {entry.name for entry in entries}
    return entries + [
        replace(entry, parts=(name,)) for name, entry in first_names.items() if name not in taken
    ]


def _content(entry: SubmittedFile) -> str:
    """Return a hash of the file, or its name and size if it cannot be read."""
    try:
        if not entry.refusal:
            with entry.open() as stream:
                return hashlib.sha256(stream.read(min(entry.size, _DIGEST_BYTES))).hexdigest()
    except ZIP_ERRORS:
        pass  # the error is reported when the file is unpacked
    return f"{entry.parts[-1]} {entry.size}"


def _id_in(stem: str, key: AnswerKey) -> str:
    """Extract the student's id from a file name.

    This removes the lesson's name, the fixed parts of the edition's zip name, and a suffix such as " (1)".
    """
    rest = re.sub(r"( ?\(\d+\)|-Copy\d+)$", "", stem)
    before, _, after = (key.edition or Edition()).zip_name.removesuffix(".zip").partition("{id}")
    if rest.startswith(before) and rest.endswith(after):
        rest = rest.removeprefix(before).removesuffix(after)
    for lesson in sorted(key.lessons, key=len, reverse=True):
        rest = re.sub(rf"(?i)[ _.-]*{lesson_pattern(lesson)}[ _.-]*", "_", rest)
    return rest.strip(" _-") or stem
