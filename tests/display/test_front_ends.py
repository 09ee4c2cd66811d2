"""Outputs away from JupyterLab: in Voila, and in exported HTML."""

import os
import socket
import subprocess
import sys
import time

import nbformat
import numpy as np
import pytest
from nbconvert import HTMLExporter

from halftone_lab.course.editions.run_notebook import run_notebook
from tests.display.jupyterlab import PATIENCE, chromium, screenshot
from tests.display.pages import painted, pixels_of, settle
from tests.display.uploading import PLAYGROUND, upload_and_move_a_slider

pytestmark = pytest.mark.thorough


def test_voila(playwright, tmp_path):
    pytest.importorskip("voila")
    nbformat.write(
        nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(PLAYGROUND)]), tmp_path / "n.ipynb"
    )
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [
        sys.executable,
        "-m",
        "voila",
        "n.ipynb",
        "--no-browser",
        "--Voila.ip=127.0.0.1",
        f"--port={port}",
    ]
    own = {name: str(tmp_path) for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR")}
    log = tmp_path / "server.log"
    with (
        log.open("wb") as sink,
        subprocess.Popen(command, cwd=tmp_path, env=os.environ | own, stderr=sink) as server,
    ):
        try:
            deadline = time.monotonic() + PATIENCE
            while "is running at" not in (said := log.read_text(encoding="utf-8")):
                assert server.poll() is None and time.monotonic() < deadline, said
                time.sleep(0.1)
            with chromium(playwright) as page:
                page.route(
                    lambda url: "://127.0.0.1" not in url and url[:4] == "http", lambda route: route.abort()
                )
                page.goto(f"http://127.0.0.1:{port}/")
                upload_and_move_a_slider(page, tmp_path)
        finally:
            server.terminate()


def test_exported_html_has_working_viewers_and_questions_with_no_network(playwright, tmp_path):
    source = """
import numpy as np
import halftone_lab as hl
from halftone_lab.display.predictions import predict
hl.explore(hl.threshold, np.tile(np.arange(0, 250, 2), (40, 1)), level=(0, 200))
predict("Which?", ["This", "That"], "That", "Because.")
"""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    run_notebook(notebook, tmp_path)
    (tmp_path / "n.html").write_text(HTMLExporter().from_notebook_node(notebook)[0], encoding="utf-8")
    with chromium(playwright) as page:
        page.route("http*://**", lambda route: route.abort())  # nbconvert's own page asks for MathJax
        page.goto((tmp_path / "n.html").as_uri())
        settle(page)
        page.get_by_role("button", name="Loupe").click()
        halftone = page.get_by_role("img", name="Halftone", exact=True)
        painted(page)
        box = {side: round(length) for side, length in halftone.bounding_box().items()}
        seen = screenshot(page.context.new_cdp_session(page))[box["y"] :, box["x"] :][:40, :125, 0]
        assert np.array_equal(seen, np.tile([0] * 64 + [255] * 61, (40, 1)))  # the default level is 127
        page.get_by_label("Layer").select_option("Original")
        assert pixels_of(halftone)[0, :, 0].tolist() == list(range(0, 250, 2))
        for name in ("That", "Commit"):
            page.get_by_role("button", name=name).click()
        page.get_by_text("As you predicted").wait_for()
