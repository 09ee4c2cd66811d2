"""`playground`, an explorer that compares any two registered methods and their options on any picture."""

from __future__ import annotations

import re
import tempfile
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_choice, as_image, in_range
from halftone_lab.basics.color import luma
from halftone_lab.basics.resize import resize
from halftone_lab.basics.scale import check_scale
from halftone_lab.display.controls import Choice, Control, Slider, Toggle, as_control, setting
from halftone_lab.display.explorer import Panel, describe
from halftone_lab.display.viewer import Original, Viewer
from halftone_lab.display.views import Note, Picture, View
from halftone_lab.files.edition import find_course
from halftone_lab.files.reading import load_image, pictures_in
from halftone_lab.files.samples import CHARTS, LESSON_PHOTOGRAPHS, PHOTOGRAPHS, sample
from halftone_lab.files.writing import save_halftone
from halftone_lab.methods.entry import Group, Method, Option
from halftone_lab.methods.registry import METHODS, halftone

SIZES = (128, 256, 384, 512, 768, 1024)
SEARCH_SIZE = 384  # the longest side, in pixels, of a picture that is given to a slow method
_SIDES = {"left": "bayer", "right": "floyd-steinberg"}


def playground(image: ArrayLike | None = None, *, methods: Iterable[str] | None = None) -> None:
    """Compare any two methods on a sample, on `image`, or on a photograph that you upload.

    It opens with a picture and two methods to choose. Their options, the size, the gamma and the downloads
    are behind "More". The pictures in the course's ``photos`` folder are on the menu too.

    Parameters
    ----------
    image : array_like, optional
        The picture to start with: tones from 0 to 255, of shape (H, W) or (H, W, 3).
    methods : list of str, optional
        The names from `METHODS` to offer. By default, all of them.

    Examples
    --------
    >>> playground(np.full((8, 8), 128), methods=["threshold", "bayer"])  # doctest: +ELLIPSIS
    Picture "Threshold...
    """
    tones = None if image is None else in_range(as_image(image)).copy()
    if tones is not None:
        check_scale(image=tones)
    Playground(tones, methods).display()


@dataclass(frozen=True)
class _Result:
    settings: tuple[Any, ...]
    picture: Picture


class Playground(Panel):
    """A panel whose controls change with the methods chosen. An option is named "side:option"."""

    def __init__(self, image: Array | None = None, methods: Iterable[str] | None = None) -> None:
        self._sources: dict[str, Array | Path | str] = {} if image is None else {"Your image": image}
        self._sources |= {f"Sample: {name}": name for name in (*LESSON_PHOTOGRAPHS, *PHOTOGRAPHS, *CHARTS)}
        photos = (find_course(Path.cwd()) or Path.cwd()) / "photos"
        self._sources |= {f"photos/{p.name}": p for p in (pictures_in(photos) if photos.is_dir() else ())}
        self._prepared: tuple[tuple[Any, ...], Original] | None = None
        self._results: dict[str, _Result] = {}
        self._upload = bytearray()
        controls: dict[str, Control] = {
            "picture": Choice("Picture", self._sources.keys()),
            **_method_menus(methods),
            "size": Choice("Longer side", SIZES, 384),
            "gamma": Choice("Gamma", {"2.2": 2.2, "sRGB": "srgb", "None": 1}),
            "color": Toggle("Keep color", True),
        }
        super().__init__(self._render, controls)
        for side in _SIDES:
            self.changed(side)

    def settings(self) -> list[str]:
        return [setting(self.controls[name]) for name in ("picture", *_SIDES)]

    def layout(self) -> list[dict[str, Any]]:
        """Describe the controls. Those with a "section" are behind "More"; each side has its own section."""
        entries = {entry["name"]: entry for entry in super().layout()}
        upload = {"name": "upload", "kind": "upload", "label": "Upload"}
        layout = [entries["picture"], upload, *(entries[side] for side in _SIDES)]
        layout += [entries[name] | {"section": "shared"} for name in ("size", "gamma", "color")]
        for side in _SIDES:
            method = self._method(side)
            own = [{"name": f"{side} summary", "kind": "words", "label": f"{method.summary}."}]
            for option in method.options:
                if entry := entries.get(f"{side}:{option.name}"):
                    own.append(entry | {"help": option.help})
            for kind, label in (("tif", "Save TIFF"), ("png", "Save PNG")):
                own.append({"name": f"{side}.{kind}", "kind": "download", "label": label})
            layout += [entry | {"section": side} for entry in own]
        return layout

    def changed(self, name: str) -> None:
        """When a side's method changes, replace that side's controls with those for the new options."""
        if name not in _SIDES:
            return
        for old in [each for each in self.controls if each.startswith(f"{name}:")]:
            del self.controls[old], self.values[old]
        method = self._method(name)
        for option in method.options:
            if control := _control(option):
                control = replace(control, live=not method.slow) if isinstance(control, Slider) else control
                self.controls[f"{name}:{option.name}"] = control
                self.values[f"{name}:{option.name}"] = control.value

    def receive(self, request: Mapping[str, Any], buffers: Sequence[Any]) -> None:
        """Handle uploads and downloads, and pass any other request to `Panel.receive`.

        An upload arrives in pieces, because Jupyter's server drops the connection at a message of 10 MB.
        """
        try:
            if "download" in request:
                self._send_file(*request["download"].split("."))
                return
            if "upload" in request:
                self._upload[request["offset"] :] = bytes(buffers[0])
                if len(self._upload) < request["size"]:
                    self.send({"uploaded": len(self._upload)})
                    return
                self._add_picture(request["upload"])
                request = {"changes": {}}
        except (ValueError, OSError) as error:
            self.send({"refusal": describe(error)})
            return
        super().receive(request, buffers)

    def _method(self, side: str) -> Method:
        return METHODS[self.values[side]]

    def _render(self, **values: Any) -> list[View]:
        slow = any(self._method(side).slow for side in _SIDES)
        size = min(values["size"], SEARCH_SIZE) if slow else values["size"]
        original = self._original(size)
        pictures = [self._halftone(side, original) for side in _SIDES]
        held = f"Searches are slow, so the picture is held to {size} pixels." if size < values["size"] else ""
        return [Viewer(pictures, original=original, magnify=True), Note(held)]

    def _halftone(self, side: str, original: Original) -> Picture:
        """One side's result, made again only if its own settings have changed."""
        method, gamma = self._method(side), self.values["gamma"]
        options = {n.partition(":")[2]: value for n, value in self.values.items() if n.startswith(f"{side}:")}
        settings = (original, method.name, gamma, options)
        if side not in self._results or self._results[side].settings != settings:
            image = original.tones
            height, width = image.shape[:2]
            if method.color and image.ndim == 2:
                image = np.dstack([image] * 3)
            if method.enlarges:  # start smaller, so that both sides come out at one size
                scale = len(halftone(image[:1, :1], method.name, gamma=gamma, **options))
                padding = [(0, -height % scale), (0, -width % scale), (0, 0)][: image.ndim]
                image = np.pad(image, padding, "edge")
                image = resize(image, max(image.shape[:2]) // scale)
            dots = halftone(image, method.name, gamma=gamma, **options)[:height, :width]
            self._results[side] = _Result(settings, Picture(dots, method.title, scores=original.score(dots)))
        return self._results[side].picture

    def _original(self, size: int) -> Original:
        key = (self.values["picture"], size, self.values["color"])
        if self._prepared is None or self._prepared[0] != key:
            source = self._sources[self.values["picture"]]
            image = sample(source) if isinstance(source, str) else source
            image = load_image(image) if isinstance(image, Path) else image
            if max(image.shape[:2]) > size:
                image = resize(image, size)
            if image.ndim == 3 and not self.values["color"]:
                image = luma(image).round().astype(np.uint8)
            self._prepared = (key, Original(image))
        return self._prepared[1]

    def _add_picture(self, name: str) -> None:
        content, self._upload = bytes(self._upload), bytearray()
        self._sources[name], self._prepared = _read_upload(name, content), None
        self.controls["picture"] = menu = Choice("Picture", self._sources.keys(), name)
        self.values["picture"] = menu.value

    def _send_file(self, side: str, kind: str) -> None:
        if self.problem:
            raise ValueError("there is no halftone with these settings to save")
        picture = Path(self.values["picture"].removeprefix("Sample: ")).stem
        name = re.sub(r"[^\w-]+", "-", f"{picture}-{self.values[side]}") + f".{kind}"
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / f"halftone.{kind}"
            save_halftone(path, self._results[side].picture.tones)
            self.send({"file": name}, [path.read_bytes()])


def _method_menus(names: Iterable[str] | None) -> dict[str, Control]:
    """Make a method menu for each side. All methods are grouped under headings; `names` keep their order."""
    if names is None:
        methods = sorted(METHODS.values(), key=lambda method: list(Group).index(method.group))
        groups, starts = [str(method.group) for method in methods], list(_SIDES.values())
    else:
        listed = [names] if isinstance(names, str) else names
        methods = [METHODS[as_choice(name, "method", METHODS)] for name in listed]
        if not methods:
            raise ValueError("methods is empty; name at least one, or leave it out")
        groups, starts = [], [methods[0].name, methods[-1].name]
    options = {method.title: method.name for method in methods}
    pairs = zip(_SIDES, starts, strict=True)
    return {side: Choice(side.title(), options, start, groups) for side, start in pairs}


def _control(option: Option) -> Control | None:
    """The control for an option, or None if the option has no choices or range and must keep its default."""
    label = option.name.replace("_", " ").capitalize()
    if isinstance(option.default, bool):
        return Toggle(label, option.default)
    if option.choices:
        default = [] if option.default in option.choices else [option.default]
        return Choice(label, [*default, *option.choices], option.default)
    if option.span:
        span = tuple(map(float, option.span)) if isinstance(option.default, float) else tuple(option.span)
        return as_control(label, span, option.default)
    return None


def _read_upload(name: str, content: bytes) -> Array:
    suffix = re.sub(r"[^\w.]", "", Path(name).suffix)[:10]
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder) / f"upload{suffix}"
        path.write_bytes(content)
        try:
            image = load_image(path)
        except (ValueError, OSError) as error:
            raise ValueError(str(error).replace(str(path), name).replace(path.name, name)) from None
    return resize(image, SIZES[-1]) if max(image.shape[:2]) > SIZES[-1] else image
