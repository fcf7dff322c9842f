"""A PostgreSQL server of the tests' own, in a temporary folder and on a free port."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

_USUAL_PLACES = ("usr/lib/postgresql/*/bin", "usr/pgsql-*/bin", "opt/homebrew/opt/postgresql*/bin")


def _binaries():
    on_path = shutil.which("initdb")
    places = [Path(on_path).resolve().parent] if on_path else []
    places += [place for pattern in _USUAL_PLACES for place in sorted(Path("/").glob(pattern), reverse=True)]
    return next((place for place in places if shutil.which("pg_ctl", path=place)), None)


class Postgres:
    def __init__(self, binaries, folder, user):
        self._binaries, self._folder, self._user = binaries, folder, user
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self._port = probe.getsockname()[1]
        self.password = "not-for-the-log"
        self.url = f"postgresql://catchment:{self.password}@127.0.0.1:{self._port}/postgres"
        self._run("initdb", "--username=catchment", "--auth=trust", "--no-sync", "--encoding=UTF8", "--locale=C")

    def start(self):
        options = f"-p {self._port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off"
        self._run("pg_ctl", "start", "--wait", "--timeout=300", "--log=log", "-o", options)

    def crash(self, check=True):
        self._run("pg_ctl", "stop", "--wait", "--mode=immediate", check=check)

    def _run(self, program, *arguments, check=True):
        command = [self._binaries / program, *arguments, "-D", "data"]
        subprocess.run(command, cwd=self._folder, user=self._user, check=check, stdout=subprocess.DEVNULL)


@contextmanager
def running_postgres():
    """PostgreSQL refuses to run as root, so root runs it as `postgres`, in a folder which that user can reach."""
    if (binaries := _binaries()) is None:
        pytest.skip("PostgreSQL's server programs (initdb, pg_ctl) are not installed")
    user = "postgres" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory(prefix="catchment-postgres-") as folder:
        if user:
            try:
                shutil.chown(folder, user)
            except LookupError:
                pytest.skip("PostgreSQL does not run as root, and there is no user named postgres")
        server = Postgres(binaries, folder, user)
        try:
            server.start()
            yield server
        finally:
            server.crash(check=False)
