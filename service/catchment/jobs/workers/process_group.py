"""Ties a worker, and whatever it starts (CBC), to this process: however this process ends, they end too.

It does not rely on the worker noticing, since a worker may be deep in compiled code, or already killed.
"""

import contextlib
import os
import signal
import subprocess
import sys
from typing import Any

if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _kernel = ctypes.WinDLL("kernel32", use_last_error=True)
    _kernel.CreateJobObjectW.restype = _kernel.OpenProcess.restype = wintypes.HANDLE
    _EXTENDED_LIMITS, _KILL_ON_CLOSE, _SET_QUOTA_AND_TERMINATE = 9, 0x2000, 0x0101

    class _Limits(ctypes.Structure):
        """JOBOBJECT_EXTENDED_LIMIT_INFORMATION, of which only the flags are used."""

        _fields_ = (
            ("time_limits", ctypes.c_int64 * 2),
            ("flags", wintypes.DWORD),
            ("working_set", ctypes.c_size_t * 2),
            ("active_processes", wintypes.DWORD),
            ("affinity", ctypes.c_size_t),
            ("classes", wintypes.DWORD * 2),
            ("io_counters", ctypes.c_uint64 * 6),
            ("memory", ctypes.c_size_t * 4),
        )

    class ProcessGroup:
        """A job object, whose members Windows ends when its only handle closes. `scratch` waits for the next start."""

        def __init__(self, scratch: str) -> None:
            self.start_options: dict[str, Any] = {"creationflags": subprocess.CREATE_NO_WINDOW}
            self._job = wintypes.HANDLE(_kernel.CreateJobObjectW(None, None))
            limits = _Limits(flags=_KILL_ON_CLOSE)
            if not _kernel.SetInformationJobObject(
                self._job, _EXTENDED_LIMITS, ctypes.byref(limits), ctypes.sizeof(limits)
            ):
                raise ctypes.WinError(ctypes.get_last_error())

        def attach(self, pid: int) -> None:
            process = wintypes.HANDLE(_kernel.OpenProcess(_SET_QUOTA_AND_TERMINATE, False, pid))
            try:
                if not _kernel.AssignProcessToJobObject(self._job, process):
                    raise ctypes.WinError(ctypes.get_last_error())
            finally:
                _kernel.CloseHandle(process)

        def kill(self) -> None:
            _kernel.CloseHandle(self._job)

else:

    class ProcessGroup:
        """A process group, led by a shell whose input only we hold. When that closes, it ends the group.

        It leaves the removal of `scratch` to a shell outside the group, which wakes when the leader has died.
        """

        def __init__(self, scratch: str) -> None:
            guard = ["/bin/sh", "-c", "trap '' HUP INT TERM; read line; kill -s KILL 0"]
            self._guard = subprocess.Popen(
                guard, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env={}, process_group=0
            )
            cleaner = ["/bin/sh", "-c", 'trap "" HUP INT TERM; read line; /bin/rm -rf -- "$0"', scratch]
            self._cleaner = subprocess.Popen(cleaner, stdin=self._guard.stdout, env={}, process_group=0)
            self.start_options: dict[str, Any] = {"process_group": self._guard.pid}

        def attach(self, pid: int) -> None:
            """The worker joined the group when it started."""

        def kill(self) -> None:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._guard.pid, signal.SIGKILL)
            self._guard.communicate()
            self._cleaner.wait()
