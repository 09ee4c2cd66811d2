"""Run the local web server on which a class is marked and settled, and its grades are downloaded.

nbgrader's own formgrader goes notebook by notebook and shows no rubric. This site goes question by question.
"""

import os
import secrets
import sqlite3
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from sqlalchemy.exc import DatabaseError

from halftone_lab.course.grading.gradebook.attachments import read_attachment
from halftone_lab.course.grading.gradebook.database import ClassGradebook
from halftone_lab.course.grading.marking import downloads, settle_pages
from halftone_lab.course.grading.marking.pages import Form, MarkingPages, field
from halftone_lab.course.grading.reports.class_page import copies_page
from halftone_lab.course.grading.reports.html_pages import render
from halftone_lab.course.grading.reports.output_folder import current_review, write_reports

_STILL_RUNNING = (
    "Another tab has the site open, so it keeps running. Press Finish there, or Ctrl-C in the terminal."
)


class MarkingServer(ThreadingHTTPServer):
    """Listens on loopback only. Its URL contains a secret token, which keeps other users and websites out."""

    allow_reuse_address = os.name != "nt"  # on Windows it would let two programs share the port
    allow_reuse_port = False

    def __init__(self, book: ClassGradebook, port: int = 0, marker: str = "", names: bool = False) -> None:
        super().__init__(("127.0.0.1", port), _Handler)
        self.book, self.marker, self.pages = book, marker, MarkingPages(book, marker, names)
        self.prefix = f"/{secrets.token_urlsafe(24)}/"
        self.url = f"http://127.0.0.1:{self.server_port}{self.prefix}"
        self.summary: list[str] = []  # the reports' summary, set when the marker presses Finish
        # The ids that pages announce when they are shown and when they are left (see tab.js).
        self.opened, self.closed = set[str](), set[str]()
        self.turn = threading.Lock()  # requests are handled one at a time


class _Handler(BaseHTTPRequestHandler):
    server: MarkingServer
    timeout = 60

    def do_GET(self) -> None:
        self._serve(posted=False)

    def do_POST(self) -> None:
        self._serve(posted=True)

    def log_message(self, format: str, *args: object) -> None:
        """Do not log requests, so that the terminal shows only the address and the summary."""

    def _serve(self, posted: bool) -> None:
        server, address = self.server, urlsplit(self.path)
        if not secrets.compare_digest(address.path[: len(server.prefix)].encode(), server.prefix.encode()):
            self._refuse(403, "Open the address that `halftone-lab mark` printed.")
            return
        page, query = address.path.removeprefix(server.prefix), parse_qs(address.query)
        with server.turn:
            try:
                length = min(max(int(self.headers.get("Content-Length", 0)), 0), 1_000_000)
                if posted:
                    self._post(page, query, parse_qs(self.rfile.read(length).decode()))
                else:
                    self._get(page, query)
            except LookupError:
                self._refuse(404, "There is no such page, question or student.")
            except (ValueError, OSError, DatabaseError, sqlite3.DatabaseError) as error:
                self._refuse(
                    400, f"That did not work: {getattr(error, 'orig', error)}. Go back and try again."
                )
            finally:
                server.book.release()
        if server.summary:
            server.shutdown()

    def _get(self, page: str, query: Form) -> None:
        book, pages = self.server.book, self.server.pages
        match page:
            case "":
                self._send(200, pages.questions())
            case "answer":
                self._send(200, pages.answer(*_answer_in(query), "names" in query))
            case "attachment":
                folder = pages.attachments(int(query["attempt"][0]))
                self._send(200, *read_attachment(folder, query["name"][0]))
            case "settle":
                self._send(200, settle_pages.list_page(current_review(book), query))
            case "student":
                self._send(200, settle_pages.student_page(current_review(book), query))
            case "copies":
                self._send(200, copies_page(current_review(book)))
            case "grades":
                self._send(200, downloads.grades_page(current_review(book)))
            case "download":
                name, content = downloads.download(book, query["file"][0])
                disposition = {"Content-Disposition": f'attachment; filename="{name}"'}
                self._send(200, content, "application/octet-stream", **disposition)
            case "tab.js":
                self._send(200, Path(__file__).with_name(page).read_bytes(), "text/javascript")
            case _:
                raise KeyError(page)

    def _post(self, page: str, query: Form, form: Form) -> None:
        server = self.server
        match page:
            case "answer":
                self._send(303, "", Location=server.pages.save(*_answer_in(query), form))
            case "decide":
                self._send(303, "", Location=settle_pages.decide(server.book, form, server.marker))
            case "tab":
                server.opened.update(form.get("opened", []))
                server.closed.update(form.get("closed", []))
                self._send(204, "")
            case "finish":
                self._finish(field(form, "tab"))
            case _:
                raise KeyError(page)

    def _finish(self, tab: str) -> None:
        """Write the reports. Stop the server too, unless a tab other than `tab` still has the site open."""
        summary = write_reports(self.server.book)
        if self.server.opened - self.server.closed - {tab}:
            self._send(
                200, render("message", title="The reports are written", lines=[_STILL_RUNNING, "", *summary])
            )
        else:
            self._send(200, render("message", title="Finished. You can close this page.", lines=summary))
            self.server.summary = summary

    def _refuse(self, status: int, reason: str) -> None:
        self._send(status, render("message", title="Not done", lines=[reason]))

    def _send(
        self, status: int, page: str | bytes, kind: str = "text/html; charset=utf-8", **headers: str
    ) -> None:
        body = page.encode() if isinstance(page, str) else page
        headers |= {
            "Content-Type": kind,
            "Content-Length": str(len(body)),
            "X-Content-Type-Options": "nosniff",
        }
        headers |= {
            "Cache-Control": "no-store",
            "Referrer-Policy": "no-referrer",
            "X-Frame-Options": "SAMEORIGIN",
        }
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)


def _answer_in(query: Form) -> tuple[str, str, int]:
    """Return the lesson, cell and attempt that the address of an answer's page names."""
    return query["lesson"][0], query["cell"][0], int(query["attempt"][0])
