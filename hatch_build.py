"""A build hook that puts the solved notebooks into the wheel without their outputs.

An installed package only reads their cells, and `release` runs them again.
"""

import json
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class SolutionsWithoutOutputs(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        if version == "editable":  # such an install reads solutions/ in the checkout
            return
        solutions = Path(self.root, "solutions")
        for path in sorted([*solutions.glob("*.ipynb"), *solutions.glob("labs/*.ipynb")]):
            notebook = json.loads(path.read_bytes())
            for cell in notebook["cells"]:
                if cell["cell_type"] == "code":
                    cell.update(outputs=[], execution_count=None)
            copy = Path(self._scratch.name, path.name)
            copy.write_text(json.dumps(notebook, indent=1), encoding="ascii")
            place = f"halftone_lab/bundled/solutions/{path.relative_to(solutions).as_posix()}"
            build_data["force_include"][str(copy)] = place
            if (sections := path.with_suffix(".toml")).is_file():
                build_data["force_include"][str(sections)] = place.replace(".ipynb", ".toml")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
