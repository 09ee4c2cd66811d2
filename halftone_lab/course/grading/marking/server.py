"""Run the local web server for marking the class's answers against the rubric, one question at a time.

nbgrader's own formgrader goes notebook by notebook and shows no rubric. This server writes to the same
gradebook fields as the formgrader.
"""

import os
import secrets
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from sqlalchemy.exc import DatabaseError

from halftone_lab.course.grading.gradebook.attachments import read_attachment
from halftone_lab.course.grading.gradebook.database import ClassGradebook
from halftone_lab.course.grading.marking.pages import Form, MarkingPages
from halftone_lab.course.grading.reports.html_pages import render
from halftone_lab.course.grading.reports.output_folder import write_reports


class MarkingServer(ThreadingHTTPServer):
    """Listens on loopback only. Its URL contains a secret token, which keeps other users and websites out."""

    allow_reuse_address = os.name != "nt"  # on Windows it would let two programs share the port
    allow_reuse_port = False

    def __init__(
        self, book: ClassGradebook, out: Path, port: int = 0, marker: str = "", names: bool = False
    ) -> None:
        self.pages = MarkingPages(book, out, marker, names)
        super().__init__(("127.0.0.1", port), _Handler)
        self.book, self.out = book, out
        self.prefix = f"/{secrets.token_urlsafe(24)}/"
        self.url = f"http://127.0.0.1:{self.server_port}{self.prefix}"
        self.summary: list[str] = []  # the reports' summary, set when the marker presses Finish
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
                self._route(page, query, parse_qs(self.rfile.read(length).decode()) if posted else None)
            except LookupError:
                self._refuse(404, "There is no such page, question or student.")
            except (ValueError, OSError, DatabaseError) as error:
                self._refuse(
                    400, f"That did not work: {getattr(error, 'orig', error)}. Go back and try again."
                )
            finally:
                server.book.release()
        if server.summary:
            server.shutdown()

    def _route(self, page: str, query: Form, form: Form | None) -> None:
        book, pages = self.server.book, self.server.pages
        if page == "":
            self._send(200, pages.questions())
        elif page == "finish" and form is not None:
            summary = write_reports(book, self.server.out)
            self._send(200, render("message", title="Finished. You can close this page.", lines=summary))
            self.server.summary = summary
        elif page == "answer":
            lesson, cell, attempt = (query[name][0] for name in ("lesson", "cell", "attempt"))
            if form is None:
                self._send(200, pages.answer(lesson, cell, int(attempt), "names" in query))
            else:
                self._send(303, "", Location=pages.save(lesson, cell, int(attempt), form))
        elif page == "attachment":
            self._send(200, *read_attachment(pages.attachments(int(query["attempt"][0])), query["name"][0]))
        else:
            raise KeyError(page)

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
