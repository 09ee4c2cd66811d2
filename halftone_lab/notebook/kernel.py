"""Run cells in a Jupyter kernel, and recover from errors, endless loops, excessive output and crashes.

Only the blocking classes of jupyter_client are used, because they work the same way in a thread, inside
another kernel, and with the event loop that Windows uses.
"""

import logging
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from queue import Empty
from typing import Any

from halftone_lab.files.text import clean

START_SECONDS = 300  # the timeout for starting a kernel
_GRACE = 5  # seconds for a cell to stop once it is interrupted
_MOST_OUTPUTS, _MOST_TEXT = 100, 20_000  # the most outputs of one cell, and characters of one text output
_SILENT = logging.Logger("kernel", logging.CRITICAL)


@dataclass
class CellRun:
    """The result of running one cell."""

    outputs: list[dict[str, Any]] = field(default_factory=list)  # as a notebook stores them
    error: str = ""
    timed_out: bool = False


def launch() -> None:
    """Turn this process into a kernel."""
    sys.modules["debugpy"] = None  # type: ignore[assignment]  # unused, and a third of the start-up time
    from ipykernel.kernelapp import IPKernelApp

    class Unconfigured(IPKernelApp):
        def load_config_file(self, *_: Any, **__: Any) -> None:
            """Skip configuration files. With Colab's, the kernel would wait for the Colab front end."""

    app = Unconfigured.instance()
    app.initialize([*sys.argv[1:], "--HistoryManager.enabled=False"])
    shell: Any = app.shell
    shell.ask_exit = lambda: None  # so that exit() in a cell does not end the kernel
    # Put the working folder last, so that a student's modules can be imported but cannot shadow a library.
    sys.path[:] = [*(entry for entry in sys.path if entry not in ("", str(Path.cwd()))), str(Path.cwd())]
    app.start()


class Kernel:
    """A kernel process whose working directory is `folder`.

    It always uses the current Python interpreter, regardless of which kernels are installed. After a crash,
    `alive` is False, and `start` must be called again.
    """

    def __init__(self, folder: Path, environment: Mapping[str, str] = {}) -> None:
        self.folder, self._environment = folder, environment
        self._manager: Any = None
        self._client: Any = None
        self._home: tempfile.TemporaryDirectory[str] | None = None

    @property
    def alive(self) -> bool:
        return self._manager is not None

    def start(self) -> None:
        inherited = {k: v for k, v in os.environ.items() if k != "MPLBACKEND" and not k.startswith("JPY_")}
        silent = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        for _ in range(3):  # retry, because another program may take a port before the kernel opens it
            self._home = tempfile.TemporaryDirectory(prefix="halftone-", ignore_cleanup_errors=True)
            # Give IPython a temporary folder, so that it loads none of the user's startup files or history.
            ours = {"HALFTONE_LAB_QUIET": "1", "IPYTHONDIR": self._home.name, **self._environment}
            self._manager = self._new_manager(Path(self._home.name, "kernel"))
            self._manager.start_kernel(cwd=str(self.folder), env=inherited | ours, **silent)
            self._client = self._manager.client()
            self._client.start_channels(hb=False)
            try:
                return self._client.wait_for_ready(timeout=START_SECONDS)
            except RuntimeError:
                self.close()
        raise OSError(f"a Jupyter kernel does not start; run `{sys.executable} -m ipykernel` to see why")

    def run(self, source: str, seconds: float = float("inf")) -> CellRun:
        """Run one cell. Interrupt it after `seconds`, and close the kernel if it then does not stop."""
        run = CellRun()
        request = self._client.execute(source, allow_stdin=False, stop_on_error=False)
        if self._collect(request, run, seconds):
            return run
        if self._manager.is_alive():
            self._manager.interrupt_kernel()
            if not self._collect(request, CellRun(), _GRACE):
                self.close()
            run.error, run.timed_out = f"It was stopped after {seconds:g} seconds.", True
        else:
            self.close()
            run.error = "Python itself crashed or was ended."
        return run

    def close(self) -> None:
        manager, client, self._manager, self._client = self._manager, self._client, None, None
        if client:
            client.stop_channels()
        if manager and manager.has_kernel:
            manager.shutdown_kernel(now=True)
        if self._home:
            self._home.cleanup()

    def _new_manager(self, name: Path) -> Any:
        from jupyter_client.kernelspec import KernelSpec
        from jupyter_client.manager import KernelManager

        # The package may not be installed, as on Gradescope, so its location is passed to the kernel.
        start = f"import sys; sys.path.append(sys.argv.pop(1)); from {__name__} import launch; launch()"
        argv = [sys.executable, "-P", "-c", start, str(Path(__file__).parents[2]), "-f", "{connection_file}"]

        class ThisPython(KernelManager):
            kernel_spec = KernelSpec(argv=argv)

        manager = ThisPython(connection_file=f"{name}.json", log=_SILENT)
        if os.name == "posix" and len(os.fsencode(name)) < 95:  # socket paths are limited to about 100 bytes
            manager.transport, manager.ip = "ipc", str(name)
        return manager

    def _collect(self, request: str, run: CellRun, seconds: float) -> bool:
        """Gather the outputs of `request`, and return whether it finished."""
        deadline = time.monotonic() + seconds
        for kind, content in self._messages(self._client.get_iopub_msg, request, deadline):
            if content.get("execution_state") == "idle":
                break
            _keep(kind, content, run.outputs)
        else:
            return False
        for _, reply in self._messages(self._client.get_shell_msg, request, time.monotonic() + START_SECONDS):
            if "ename" in reply:
                # Remove ANSI color codes and the temporary file name that IPython gives to a cell.
                cause = re.sub(r"\x1b\[[0-9;]*m|(?<=\()\d+\.py, (?=line \d+\))", "", str(reply["evalue"]))
                run.error = clean(f"{reply['ename']}: {cause}"[:300].removesuffix(": "))
            return True
        return False

    def _messages(
        self, receive: Callable[..., Any], request: str, deadline: float
    ) -> Iterator[tuple[str, Any]]:
        """Yield one channel's replies to `request`, until the deadline passes or the kernel dies."""
        while time.monotonic() < deadline:
            try:
                message = receive(timeout=0.2)
            except Empty:
                if not self._manager.is_alive():
                    return
                continue
            if message["parent_header"].get("msg_id") == request:
                yield message["msg_type"], message["content"]


def _keep(kind: str, content: dict[str, Any], outputs: list[dict[str, Any]]) -> None:
    """Add one kernel message to `outputs`, merging consecutive stream text and applying the size limits."""
    if kind == "clear_output":
        outputs.clear()
    elif kind not in ("stream", "display_data", "execute_result"):
        return
    elif kind == "stream" and outputs and outputs[-1].get("name") == content["name"]:
        outputs[-1]["text"] = (outputs[-1]["text"] + content["text"])[:_MOST_TEXT]
    elif len(outputs) >= _MOST_OUTPUTS:
        note = {"text/plain": "[The rest of this cell's output is left out.]"}
        outputs[_MOST_OUTPUTS:] = [{"output_type": "display_data", "data": note, "metadata": {}}]
    elif kind == "stream":
        outputs.append({"output_type": kind, "name": content["name"], "text": content["text"][:_MOST_TEXT]})
    else:
        outputs.append({"output_type": kind} | {k: v for k, v in content.items() if k != "transient"})
