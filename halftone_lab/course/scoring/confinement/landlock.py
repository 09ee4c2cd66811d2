"""Limit the files that this process and its children can open, with Landlock. See `man 7 landlock`."""

import ctypes
import os
import stat
import struct
import sys
from collections.abc import Iterable
from pathlib import Path

_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446  # the numbers of the system calls
_ASK_VERSION, _PATH_BENEATH = 1, 1

_EXECUTE, _WRITE_FILE, _READ_FILE, _READ_DIR, _REMOVE_DIR, _REMOVE_FILE = (1 << bit for bit in range(6))
_MAKE_DIR, _MAKE_REGULAR, _REFER, _TRUNCATE = 1 << 7, 1 << 8, 1 << 13, 1 << 14
_RIGHTS_ON_FILES = _EXECUTE | _WRITE_FILE | _READ_FILE | _TRUNCATE  # the others apply only to folders

LIST = _READ_DIR
READ = _EXECUTE | _READ_FILE | _READ_DIR
# Symbolic links and named pipes are left out, because the grader copies files into the same folder later.
WRITE = READ | _WRITE_FILE | _TRUNCATE | _MAKE_DIR | _MAKE_REGULAR | _REMOVE_DIR | _REMOVE_FILE | _REFER

_FILE_RIGHT_COUNTS = {1: 13, 2: 14, 3: 15, 4: 15}  # by ABI version; 5 has 16, and we use no later ones
_TCP_ABI, _BIND_AND_CONNECT = 4, 0b11
SIGNALS_ABI, _ABSTRACT_SOCKETS_AND_SIGNALS = 6, 0b11


def abi_version() -> int:
    """Return the version of the kernel's Landlock interface, or 0 if it has none."""
    if sys.platform != "linux":
        return 0
    try:
        return _system_call(_CREATE_RULESET, None, 0, _ASK_VERSION)
    except OSError:
        return 0


def restrict(abi: int, rules: Iterable[tuple[Path, int]]) -> None:
    """Refuse all access to files, except each rule's rights at and under its path. This cannot be undone.

    TCP, and signals to outside processes, are refused too if version `abi` can do so. A path that cannot be
    opened is skipped. The process must have one thread, and must have given up gaining privileges.
    """
    known_rights = (1 << _FILE_RIGHT_COUNTS.get(abi, 16)) - 1
    network = _BIND_AND_CONNECT if abi >= _TCP_ABI else 0
    scopes = _ABSTRACT_SOCKETS_AND_SIGNALS if abi >= SIGNALS_ABI else 0
    refused = struct.pack("=QQQ", known_rights, network, scopes)
    ruleset = _system_call(_CREATE_RULESET, refused, len(refused), 0)
    try:
        for path, rights in rules:
            _allow(ruleset, path, rights & known_rights)
        _system_call(_RESTRICT_SELF, ruleset, 0)
    finally:
        os.close(ruleset)


def _allow(ruleset: int, path: Path, rights: int) -> None:
    try:
        descriptor = os.open(path, os.O_PATH)
    except OSError:
        return
    try:
        if not stat.S_ISDIR(os.fstat(descriptor).st_mode):
            rights &= _RIGHTS_ON_FILES
        if rights:
            _system_call(_ADD_RULE, ruleset, _PATH_BENEATH, struct.pack("=Qi", rights, descriptor), 0)
    finally:
        os.close(descriptor)


def _system_call(*arguments: int | bytes | None) -> int:
    words = (ctypes.c_long(each) if isinstance(each, int) else each for each in arguments)
    result = ctypes.CDLL(None, use_errno=True).syscall(*words)
    if result < 0:
        raise OSError(ctypes.get_errno(), f"Landlock: {os.strerror(ctypes.get_errno())}")
    return result
