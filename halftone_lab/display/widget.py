"""The Jupyter widget that carries an explorer's messages. browser/live.js is its other half."""

import anywidget
import traitlets

from halftone_lab.display.browser_scripts import program


class ExplorerWidget(anywidget.AnyWidget):
    """Its only state is the CSS class of the still that it replaces, so a saved notebook stays small."""

    _esm = program("live.js", "output.css", "viewer.css", "controls.css")
    still = traitlets.Unicode().tag(sync=True)
