"""Sorting a class's files into attempts, in whatever form they arrived."""

import hashlib
import json
import re
import unicodedata
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from halftone_lab.course.grading.intake.unpack import file_entry, list_folder, list_zip
from halftone_lab.course.grading.records.answer_key import AnswerKey
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.submitted_file import ZIP_ERRORS, SubmittedFile
from halftone_lab.course.grading.systems import SYSTEMS
from halftone_lab.course.grading.systems.base import DownloadName, LearningSystem
from halftone_lab.course.scoring.exercise_score import digest
from halftone_lab.files.edition import EDITION_FILE, Edition
from halftone_lab.files.text import clean, decode

MANIFEST, MANIFEST_FORMAT = "submission.json", 1
_INDEX = "index.html"  # Brightspace's list of the download
_WORK_ENDING = r"(?i)(\.ipynb(\.txt|\.json)?|\.zip|\.rar|\.7z|\.tgz|\.tar(\.\w+)?)+$"
_REPEAT = r"(-\d+| ?\(\d+\))+(?=\.\w+$)"  # what Canvas or a browser adds to a name that it has seen
_DIGEST_BYTES = 50_000_000  # of each file, which may be a zip's bomb


@dataclass
class Submission:
    """An attempt, and its files."""

    attempt: Attempt
    entries: list[SubmittedFile]


@contextmanager
def find_submissions(
    path: Path, key: AnswerKey, skip: Path | None = None
) -> Iterator[tuple[list[Submission], list[str]]]:
    """Yield the submissions at `path`, and the names of the files that belong to nobody."""
    if not path.exists():
        raise ValueError(f"there is nothing at {path}; name the folder or zip that holds the submissions")
    path = path.resolve()
    with ExitStack() as stack:
        entries = list_folder(path, skip) if path.is_dir() else [file_entry(path, (path.name,))]
        if _is_one_course(entries):
            entries = [replace(entry, parts=(path.name, *entry.parts)) for entry in entries]
        # A folder's files belong together, unless they come from two downloads. A file stands alone.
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
    return any(entry.name in (MANIFEST, EDITION_FILE) for entry in entries) and any(
        len(entry.parts) == 1 and entry.name.endswith(".ipynb") for entry in entries
    )


def _read_name(name: str, key: AnswerKey) -> tuple[LearningSystem, DownloadName] | None:
    name = unicodedata.normalize("NFC", name)
    for system in SYSTEMS:
        # "01_tones_101_2026_ada.ipynb" only looks like Canvas's.
        if (read := system.read_name(name)) and not (read.serial and name.startswith(tuple(key.lessons))):
            return system, read
    return None


def _open_if_bulk(entry: SubmittedFile, stack: ExitStack, key: AnswerKey, named: bool) -> list[SubmittedFile]:
    """The contents of a zip that holds a whole class; any other entry as it is."""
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
            inner = [replace(item, parts=item.parts[1:]) for item in inner]  # a folder, zipped
        tops = {item.parts[0] for item in inner} - {_INDEX}
        from_system = bool(tops) and all(_read_name(top, key) for top in tops)
        if _is_one_student(inner, key) or not (named or from_system):
            return [entry]
        stack.enter_context(opened.pop_all())
        return inner


def _is_one_student(entries: list[SubmittedFile], key: AnswerKey) -> bool:
    """Lessons under their own names are one student's, but not among zips or twins, as in a Drive folder."""
    names = [re.sub(_REPEAT, "", entry.name) for entry in entries if len(entry.parts) == 1]
    lessons = [name for name in names if name.removesuffix(".ipynb") in key.lessons]
    alone = len(set(lessons)) == len(lessons) and not any(name.lower().endswith(".zip") for name in names)
    return _is_one_course(entries) or (bool(lessons) and alone)


def _sort(
    groups: list[tuple[str, list[SubmittedFile]]], key: AnswerKey
) -> tuple[list[Submission], list[str]]:
    """Join the files and folders that make one attempt. Each comes with the name of its download."""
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
            # Loose notebooks under one id are one attempt, and each zip that `hand_in` made is its own.
            account = "" if _manifest(entries)[0].get("id") else _id_in(stem, key)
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
    entries, names = [entry for group, _ in parts for entry in group], [read for _, read in parts]
    manifest, notes = _manifest(entries)
    attempt = Attempt(
        names[0].account,
        names[0].name,
        system.name if system else "",
        manifest.get("id", ""),
        manifest.get("name", ""),
        files=[group[0].parts[0] for group, _ in parts],
        documents=_documents(entries),
        time=names[0].time,
        serial=max(read.serial for read in names),
        late=any(read.late for read in names) or names[0].late,
        made=manifest.get("made", ""),
        passed=manifest.get("passed", "").split(),
        modified=max(entry.modified for entry in entries),
        content=digest(sorted(map(_content, entries))),
        notes=notes,
    )
    if system:
        system.read_receipt(attempt, entries)
        entries = _under_own_names(parts)
    if attempt.late:
        attempt.notes.append(f"{attempt.system} marked it late.")
    return Submission(attempt, entries)


def _documents(entries: list[SubmittedFile]) -> list[str]:
    """Files in which answers may be written, other than the reports in an unpacked zip of `hand_in`."""
    names = [entry.parts[-1] for entry in entries]
    ours = ("report.pdf", "report.docx") if MANIFEST in names else ()
    return [name for name in names if re.search(r"(?i)\.(docx?|odt|rtf|tex|pdf)$", name) and name not in ours]


def _under_own_names(parts: list[tuple[list[SubmittedFile], DownloadName]]) -> list[SubmittedFile]:
    """Code finds a module or its data by the name that the student gave it, so it gets that name back."""
    entries, first_names = [], {}
    for group, read in sorted(parts, key=lambda part: part[1].serial):
        if read.file and len(group[0].parts) == 1:
            group = [replace(group[0], parts=(read.file,))]
            if not re.search(_WORK_ENDING, read.file):
                first_names[re.sub(_REPEAT, "", read.file)] = group[0]
        entries += group
    # "helpers-1.py" was helpers.py, but "scan-1.png" may always have been that, so both names are kept.
    taken = {entry.name for entry in entries}
    return entries + [
        replace(entry, parts=(name,)) for name, entry in first_names.items() if name not in taken
    ]


def _content(entry: SubmittedFile) -> str:
    try:
        if not entry.refusal:
            with entry.open() as stream:
                return hashlib.sha256(stream.read(min(entry.size, _DIGEST_BYTES))).hexdigest()
    except ZIP_ERRORS:
        pass  # reported when it is unpacked
    return f"{entry.parts[-1]} {entry.size}"


def _id_in(stem: str, key: AnswerKey) -> str:
    """What is left of a file's name without the lesson, the zip's pattern or a browser's " (1)"."""
    rest = re.sub(r"( ?\(\d+\)|-Copy\d+)$", "", stem)
    before, _, after = (key.edition or Edition()).zip_name.removesuffix(".zip").partition("{id}")
    if rest.startswith(before) and rest.endswith(after):
        rest = rest.removeprefix(before).removesuffix(after)
    for lesson in key.lessons:
        rest = re.sub(rf"(?i)[ _.-]*{re.escape(lesson)}[ _.-]*", "_", rest)
    return rest.strip(" _-") or stem


def _manifest(entries: list[SubmittedFile]) -> tuple[dict[str, str], list[str]]:
    """What `hand_in` last recorded, if it made these files, and any note for the instructor."""
    found, notes = [], []
    for entry in entries:
        try:
            if entry.refusal:
                continue
            if entry.parts[-1] == MANIFEST and entry.size < 1e6:
                with entry.open() as stream:
                    stored = json.loads(decode(stream.read())[0])
                if isinstance(version := stored.get("format"), int) and version > MANIFEST_FORMAT:
                    newer = f"{MANIFEST} has format {version}, newer than this halftone-lab reads"
                    notes.append(f"{newer}, so its id was not used; upgrade and grade again.")
                    continue
                texts = {part: clean(str(stored.get(part) or "")) for part in ("id", "name", "made")}
                found.append({part: " ".join(text.split())[:100] for part, text in texts.items()})
                found[-1]["passed"] = " ".join(re.findall(r"[\w-]+/\w+", str(stored.get("passed"))[:20_000]))
            elif entry.name.lower().endswith(".zip"):
                with entry.open() as stream, zipfile.ZipFile(stream) as archive:
                    inner, more = _manifest(
                        [item for item in list_zip(archive) if item.parts[-1] == MANIFEST]
                    )
                found, notes = found + [inner] * bool(inner), notes + more
        except (*ZIP_ERRORS, AttributeError):
            if entry.parts[-1] == MANIFEST:  # a damaged zip is reported when it is unpacked
                notes.append(f"{MANIFEST} is damaged, so its id was not used.")
    return max(found, key=lambda each: each["made"], default={}), notes
