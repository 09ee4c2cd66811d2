"""Run a notebook's statements as Jupyter would, but with no display. IPython is loaded only for magics."""

import __future__

import ast
import builtins
import inspect
import linecache
import os
import sys
from functools import cached_property
from types import ModuleType
from typing import Any, NoReturn

_FUTURE_FLAGS = __future__.annotations.compiler_flag


class Namespace:
    """The module `__main__`, in which the student's code runs."""

    def __init__(self) -> None:
        self._module = sys.modules["__main__"] = ModuleType("__main__")
        self.names = vars(self._module)
        self.names["__builtins__"] = builtins
        self._empty = dict(self.names)
        self._flags = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
        self._cells = 0
        vars(builtins).update(display=_ignore, exit=_leave, quit=_leave, get_ipython=lambda: self._shell)

    def clear(self) -> None:
        self.names.clear()
        self.names.update(self._empty)

    def run(self, source: str) -> None:
        """Run one statement, and raise whatever it raises."""
        if "get_ipython" in source:  # this is how a magic is written in Python
            self._shell  # noqa: B018
        self._cells += 1
        # The checker reads the source from `linecache`, and numba's cache knows this form of name.
        file = f"<ipython-input-{self._cells}-{hash(source) % 16**12:012x}>"
        linecache.cache[file] = (len(source), None, [f"{line}\n" for line in source.split("\n")], file)
        code = compile(source, file, "exec", self._flags, dont_inherit=True)
        self._flags |= code.co_flags & _FUTURE_FLAGS
        result = eval(code, self.names)
        if code.co_flags & inspect.CO_COROUTINE:
            import asyncio

            asyncio.run(result)

    @cached_property
    def _shell(self) -> Any:
        """IPython, for magics such as `%run`. Starting it takes longer than checking a whole lesson."""
        from IPython.core.interactiveshell import InteractiveShell
        from traitlets.config import Config

        before = dict(self.names)
        settings = Config({"HistoryManager": {"enabled": False}})
        shell: Any = InteractiveShell.instance(user_module=self._module, config=settings)
        shell.display_pub.publish = shell.showtraceback = shell.enable_gui = _ignore
        shell.ask_exit = _leave
        shell.system = lambda command: os.system(shell.var_expand(command, depth=1))  # it needs no terminal
        self._empty |= {name: value for name, value in self.names.items() if name not in before}
        self.names.update(before)
        return shell


def _ignore(*_: object, **__: object) -> None:
    pass


def _leave(*_: object, **__: object) -> NoReturn:
    raise SystemExit
