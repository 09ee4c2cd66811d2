"""Confine a process on Linux, without root. docs/instructor/confinement.md says what is and is not confined.

- `rules.py` finds out what this computer supports, and applies the rules to a process.
- `readable.py` lists the files and folders that confined code may read.
- `landlock.py` limits files and signals, with the kernel's Landlock module.
- `seccomp.py` limits system calls, and so the network, with libseccomp.
"""
