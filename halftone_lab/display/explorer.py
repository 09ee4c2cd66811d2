"""The kernel's side of every explorer: a row of controls, and views below it that update as they move."""

import os
import sys
import sysconfig
import traceback
import uuid
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from halftone_lab.display.controls import Choice, Control, as_control, describe_control, setting, value_sent
from halftone_lab.display.explorer_frames import FrameEncoder
from halftone_lab.display.fingerprints import fingerprint
from halftone_lab.display.output import notebook_kernel, publish
from halftone_lab.display.student_code import FrameContext, current_frame
from halftone_lab.display.views import Note, View
from halftone_lab.fast.jit import compile_notices

Render: TypeAlias = Callable[..., Sequence[View]]
_RETRIES = 3


def explorer(render: Render, /, **controls: Any) -> None:
    """Display controls, and below them the views that ``render(**values)`` returns, kept up to date.

    Each control is a `Slider`, `Choice` or `Toggle`, or `as_control`'s shorthand for one. An exception in
    `render` shows as a message in the panel. The notebook also stores a "still": a static copy of the first
    frame.
    """
    Panel(render, {name: as_control(name, given) for name, given in controls.items()}).display()


class Panel:
    """An explorer's controls, their current values, and the views that are rendered from them.

    The browser sends one request and waits for its frame. Changes to the controls in the meantime go into the
    next request, so out-of-date values are never drawn.
    """

    def __init__(self, render: Render, controls: Mapping[str, Control]) -> None:
        self.render, self.controls = render, dict(controls)
        self.values: dict[str, Any] = {name: control.value for name, control in controls.items()}
        self.views: Sequence[View] = []
        self.status = self.problem = ""
        self.send: Callable[..., object] = lambda message, buffers=None: None
        self._context, self._encoder = FrameContext(), FrameEncoder()

    def display(self) -> None:
        """Display the still. If a person is using the notebook, also display the live panel."""
        self.first_frame()
        settings = "; ".join(self.settings())
        hint = "Run this cell in Jupyter to move the controls." + (settings and f" Shown with {settings}.")
        still = [*self.views, Note(" ".join(filter(None, (self.problem or self.status, hint))))]
        tag = "" if all(self._context.written.values()) else "library"
        name = f"hl-still-{fingerprint(*(view.text() for view in still))}"
        if not _attended():
            publish(still, tag, name)
        elif "google.colab" in sys.modules:  # in Colab, one output cannot hide another
            publish(still, tag, name, self._connect(""))
        else:
            # The live panel hides the still once it has loaded. If it cannot load, the still remains visible.
            publish(still, tag, name)
            self._go_live(name, uuid.uuid4().hex)

    def first_frame(self) -> None:
        """Render the starting values. Each view's `text` is called so that errors in plots are caught too."""
        self._attempt(FrameContext(), lambda: [view.text() for view in self.views])

    def settings(self) -> list[str]:
        """The starting values, in words."""
        return [setting(control) for control in self.controls.values()]

    def layout(self) -> list[dict[str, Any]]:
        """The controls, for browser/controls.js."""
        return [
            {"name": name, **describe_control(control, self.values[name])}
            for name, control in self.controls.items()
        ]

    def changed(self, name: str) -> None:
        """Called when a control has moved, before the frame is drawn."""

    def move(self, /, **values: Any) -> None:
        """Set controls as the browser would. A menu takes one of its values or labels."""
        for name, value in values.items():
            if isinstance(menu := self.controls[name], Choice):
                values[name] = Choice(name, dict(zip(menu.labels, menu.values, strict=True)), value).index
        self.receive({"changes": values}, [])

    def receive(self, request: Mapping[str, Any], buffers: Sequence[Any]) -> None:
        """Apply a request from the browser, and reply with one frame.

        A newly opened view sends "hello", and is sent all the pixels, even those that were sent before.
        """
        if request.get("hello"):
            self._encoder = FrameEncoder()
        for name, sent in request.get("changes", {}).items():
            if name in self.controls:  # a change in a menu may have removed this control
                self.values[name] = value_sent(self.controls[name], sent)
                self.changed(name)
        encoded: list[Any] = []

        def encode() -> None:
            encoded[:] = self._encoder.encode(self.views)

        if "changes" in request or self._context.partial:
            down, across = request.get("loupe") or (0.5, 0.5)
            context = FrameContext(bool(request.get("dragging")), (down, across), self._context.pace)
            with compile_notices(lambda notice: self.send({"notice": notice})):
                self._attempt(context, encode)
        if not encoded:
            encode()
        words = {"status": self.status, "problem": self.problem, "partial": self._context.partial}
        self.send({"blocks": encoded[0], "controls": self.layout(), **words}, encoded[1])

    def _go_live(self, still: str, output: str, attempt: int = 0) -> None:
        """Display the live widget in the output whose display id is `output`.

        If the browser reports that the widget receives no messages, replace it, up to `_RETRIES` times.
        """
        from IPython.display import display

        def replace() -> None:
            # Do not close the old widget, or JupyterLab would hide the whole output.
            if attempt < _RETRIES:
                self._go_live(still, output, attempt + 1)

        widget = self._connect(still, replace)
        forms, metadata = widget._repr_mimebundle_()
        display(
            forms | {"text/plain": ""}, raw=True, metadata=metadata, display_id=output, update=attempt > 0
        )

    def _connect(self, still: str, if_deaf: Callable[[], None] = lambda: None) -> Any:
        """Make the widget that carries this panel's messages."""
        from halftone_lab.display.widget import ExplorerWidget

        widget = ExplorerWidget(still=still)
        widget.on_msg(
            lambda _, request, buffers: if_deaf() if "deaf" in request else self.receive(request, buffers)
        )
        self.send = widget.send
        return widget

    def _attempt(self, context: FrameContext, draw: Callable[[], object]) -> None:
        """Render, then `draw`. If either fails, keep the last good views and note the problem."""
        before, token = self.views, current_frame.set(context)
        try:
            self.views = _as_views(self.render(**self.values))
            draw()
            self._context, self.status, self.problem = context, context.status(), ""
        except (Exception, KeyboardInterrupt, SystemExit) as error:
            if isinstance(error, KeyboardInterrupt) and not before:
                raise  # the user is interrupting the cell, not just a frame
            self.views, self.problem = before, describe(error)
        finally:
            current_frame.reset(token)


def describe(error: BaseException) -> str:
    """Describe an exception in one line, with the function and line if it came from the user's own code."""
    frames = traceback.extract_tb(error.__traceback__)
    if isinstance(error, NotImplementedError):
        return (
            f"This explorer needs your `{frames[-1].name}`. Write it, run its cell, then run this one again."
        )
    libraries = [str(Path(__file__).parents[1]), *map(sysconfig.get_path, ("stdlib", "purelib", "platlib"))]
    theirs = [frame for frame in frames if not any(map(Path(frame.filename).is_relative_to, libraries))]
    place = f" (in `{theirs[-1].name}`, line {theirs[-1].lineno})" if theirs else ""
    return f"{type(error).__name__}: {error}{place}"


def _as_views(views: Any) -> list[View]:
    listed = list(views) if isinstance(views, list | tuple) else [views]
    for view in listed:
        if not isinstance(view, View):
            raise ValueError(
                f"render returned a {type(view).__name__}; return a list of views, such as Picture"
            )
    return listed


def _attended() -> bool:
    """Whether the notebook is being used by a person, rather than run by a program.

    Programs that run a notebook set ``allow_stdin`` to false. Voila does too, so it is detected separately.
    """
    kernel = notebook_kernel()
    if not kernel:
        return False
    in_voila = os.environ.get("SERVER_SOFTWARE", "").startswith("voila") or "VOILA_PREHEAT" in os.environ
    return in_voila or bool(kernel.get_parent().get("content", {}).get("allow_stdin", True))
