"""Limit the system calls of this process and its children, with the system's libseccomp.

This closes what Landlock leaves open: sockets of every kind, changes to the modes and times of other files,
and leaving the process group by which the grader ends all of a student's processes. A call that is not listed
here fails as if the kernel did not have it, so a newer kernel opens nothing new.
"""

import ctypes
import errno
import os
import socket
from collections.abc import Iterator
from functools import cache

_ALLOW, _RETURN_ERRNO = 0x7FFF0000, 0x00050000
_MASKED_EQUAL = 7
_INT = 0xFFFFFFFF

# Landlock decides which files these may touch. A name that this kind of processor lacks is skipped.
_FILES = """
    access chdir close close_range copy_file_range creat dup dup2 dup3 faccessat faccessat2 fadvise64 fchdir
    fdatasync flock fstat fstatfs fsync ftruncate getcwd getdents getdents64 link linkat lseek lstat mkdir
    mkdirat newfstatat pread64 preadv preadv2 pwrite64 pwritev pwritev2 read readlink readlinkat readv rename
    renameat renameat2 rmdir sendfile stat statfs statx umask unlink unlinkat write writev
    _llseek fstat64 fstatat64 ftruncate64 lstat64 stat64
"""
_MEMORY = "brk get_mempolicy madvise mbind membarrier mincore mmap mmap2 mprotect mremap msync munmap"
_PROCESSES = """
    arch_prctl clone clone3 execve exit exit_group fork futex futex_time64 rseq sched_yield set_robust_list
    set_tid_address vfork wait4 waitid
"""
_QUESTIONS = """
    clock_getres clock_gettime clock_gettime64 getcpu getegid geteuid getgid getgroups getpgid getpgrp getpid
    getppid getpriority getrandom getresgid getresuid getrlimit getrusage getsid gettid gettimeofday getuid
    sched_get_priority_max sched_get_priority_min sched_getaffinity sched_getparam sched_getscheduler sysinfo
    time times uname
"""
_WAITING = """
    alarm clock_nanosleep epoll_create epoll_create1 epoll_ctl epoll_pwait epoll_wait eventfd2 getitimer
    nanosleep pause poll ppoll pselect6 restart_syscall rt_sigaction rt_sigpending rt_sigprocmask rt_sigreturn
    rt_sigsuspend rt_sigtimedwait select setitimer sigaltstack sigreturn
"""
_PIPES = "getsockname getsockopt pipe pipe2 recvfrom recvmsg sendmsg sendto shutdown"
# These do nothing and report success, because ordinary code such as `shutil.copy` calls them.
_IGNORED = """
    chmod fchmod fchmodat fchmodat2 utimensat listxattr llistxattr flistxattr setsid setpgid sched_setaffinity
"""
_REFUSED = "socket bind connect"  # these raise PermissionError, which says more than "not implemented"


class _Condition(ctypes.Structure):
    """libseccomp's `scmp_arg_cmp`."""

    _fields_ = (
        ("argument", ctypes.c_uint),
        ("comparison", ctypes.c_int),
        ("mask", ctypes.c_uint64),
        ("value", ctypes.c_uint64),
    )


def is_available() -> bool:
    """Whether libseccomp is installed."""
    try:
        _library()
    except OSError:
        return False
    return True


def restrict(*, may_signal: bool) -> None:
    """Refuse every system call that is not listed. This cannot be undone.

    Unless `may_signal`, which is for when Landlock limits signals, a signal may go only to this process.
    """
    library = _library()
    rules = ctypes.c_void_p(library.seccomp_init(_RETURN_ERRNO | errno.ENOSYS))

    def add(action: int, name: str, *conditions: _Condition) -> None:
        if (number := library.seccomp_syscall_resolve_name(name.encode())) >= 0:
            array = (_Condition * len(conditions))(*conditions)
            _check(library.seccomp_rule_add_array(rules, action, number, len(conditions), array))

    for name in " ".join((_FILES, _MEMORY, _PROCESSES, _QUESTIONS, _WAITING, _PIPES)).split():
        add(_ALLOW, name)
    for name, condition in _allowed_with_some_arguments():
        add(_ALLOW, name, condition)
    for name in ("kill", "tgkill"):
        add(_ALLOW, name, *([] if may_signal else [_is(0, os.getpid())]))
    for name in _IGNORED.split():
        add(_RETURN_ERRNO | 0, name)
    for name in _REFUSED.split():
        add(_RETURN_ERRNO | errno.EACCES, name)
    _check(library.seccomp_load(rules))
    library.seccomp_release(rules)


def _allowed_with_some_arguments() -> Iterator[tuple[str, _Condition]]:
    import fcntl
    import termios

    # Before its version 3, Landlock lets a file be emptied by opening it for reading with O_TRUNC.
    for name, flags in (("open", 1), ("openat", 2)):
        yield name, _is(flags, 0, mask=os.O_TRUNC)
        yield name, _is(flags, os.O_WRONLY, mask=os.O_ACCMODE)
        yield name, _is(flags, os.O_RDWR, mask=os.O_ACCMODE)
    # asyncio needs a connected pair. A pair of datagram sockets could send to any named socket.
    yield "socketpair", _is(1, socket.SOCK_STREAM, mask=0xF)
    yield "prlimit64", _is(0, 0)  # the limits of the calling process only
    for command in ("DUPFD", "DUPFD_CLOEXEC", "GETFD", "SETFD", "GETFL", "SETFL", "GETLK", "SETLK", "SETLKW"):
        yield "fcntl", _is(1, getattr(fcntl, f"F_{command}"))
    for request in (termios.FIOCLEX, termios.FIONCLEX, termios.FIONBIO, termios.FIONREAD, termios.TCGETS):
        yield "ioctl", _is(1, request)


def _is(argument: int, value: int, mask: int = _INT) -> _Condition:
    """The condition that the bits `mask` of the call's argument at this position equal `value`."""
    return _Condition(argument, _MASKED_EQUAL, mask, value)


@cache
def _library() -> ctypes.CDLL:
    library = ctypes.CDLL("libseccomp.so.2")
    library.seccomp_init.restype = ctypes.c_void_p
    return library


def _check(result: int) -> None:
    if result < 0:
        raise OSError(-result, f"seccomp: {os.strerror(-result)}")
