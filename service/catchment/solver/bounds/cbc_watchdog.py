"""A script that runs a program until it ends or standard input closes, which happens however the caller dies.

    python cbc_watchdog.py FOLDER PROGRAM [ARGUMENT...]

The program runs in FOLDER. A caller that wants it to end writes a byte before closing. Without one the caller is
gone, and the folder is removed on its behalf. Only the standard library is imported, so that it starts at once.
"""

import os
import shutil
import signal
import subprocess
import sys
import threading
import time

GRACE_S = 0.3
"""How long the program gets to write down what it has, between the interrupt and the kill."""


def _end_when_told(program: "subprocess.Popen[bytes]", orphaned: threading.Event) -> None:
    if not os.read(sys.stdin.fileno(), 1):
        orphaned.set()
    elif sys.platform != "win32":
        program.send_signal(signal.SIGINT)
        time.sleep(GRACE_S)
    program.kill()


def main(folder: str, *command: str) -> int:
    signal.signal(signal.SIGINT, lambda number, frame: None)  # Ctrl+C is the caller's to act on.
    orphaned = threading.Event()
    program = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL)
    threading.Thread(target=_end_when_told, args=(program, orphaned), daemon=True).start()
    status = program.wait()
    if orphaned.is_set():
        shutil.rmtree(folder, ignore_errors=True)
    return int(status != 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
