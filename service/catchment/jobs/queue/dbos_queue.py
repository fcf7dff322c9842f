"""The durable queues. This is the only module that knows DBOS.

DBOS decides which process runs a job, and runs it again once that process is declared dead. It is told only the job's
id, as JSON: its own default is pickle. Everything else about a job is in the store.
"""

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from contextvars import Context

import sqlalchemy as sa
from dbos import DBOS, DBOSClient, DBOSPortableJSONSerializer, EnqueueOptions, error
from dbos._queue import _INTERNAL_QUEUE_CONSTRUCTION, Queue

_APPLICATION = "catchment"
_WORKFLOW = "run_job"
_VERSION = "1"
"""DBOS runs only what was enqueued under the same version, so this stays as it is from one release to the next."""
_DEFERRED = "-deferred"
_CLEAN_UP_AT_ONCE = 2000
_WAKE_AFTER_S = (0.005, 0.01, 0.02, 0.05, 0.1, 0.2)


class _OwnQueue(Queue):
    """A queue as this process serves it. A registered one has its limit in the database, the same for all processes."""

    def __init__(self, name: str, at_once: Callable[[str], int]) -> None:
        self._at_once = at_once
        super().__init__(name, token=_INTERNAL_QUEUE_CONSTRUCTION)

    @property
    def _worker_concurrency(self) -> int:
        return self._at_once(self.name)

    @_worker_concurrency.setter
    def _worker_concurrency(self, value: int | None) -> None:
        """The base class sets it once, to no limit."""


class DbosQueue:
    """One per process. `at_once` says how many jobs of a queue it may now have.

    `run` takes a job's id, and whether that comes from the queue to which it was deferred.
    """

    def __init__(
        self,
        database: sa.Engine,
        node_id: str,
        queues: Sequence[str],
        at_once: Callable[[str], int],
        run: Callable[[str, bool], None],
    ) -> None:
        self._queues = queues
        serializer = DBOSPortableJSONSerializer()
        dbos = DBOS(
            config={
                "name": _APPLICATION,
                "system_database_url": "sqlite://" if database.name == "sqlite" else "postgresql://host/database",
                "system_database_engine": database,
                "application_version": _VERSION,
                "executor_id": node_id,
                "serializer": serializer,
                "use_listen_notify": False,
                "log_level": "WARNING",
            }
        )
        dbos._registry.internal_queue_map.update({name: _OwnQueue(name, at_once) for name in queues})

        # The store counts attempts: it can tell a crash from a planned restart, and give the user a reason.
        @DBOS.workflow(name=_WORKFLOW, max_recovery_attempts=None)
        def run_job(job_id: str) -> None:
            run(job_id, _DEFERRED in (DBOS.workflow_id or ""))
            threading.Thread(target=self._wake_when_free, daemon=True).start()

        self._client = DBOSClient(
            system_database_engine=database,
            serializer=serializer,
            application_name=_APPLICATION,
            lazy=True,
            retry_connection_errors=False,
        )

    def start(self) -> None:
        DBOS.listen_queues(list(self._queues))
        DBOS.launch()

    def stop(self) -> None:
        """Take no more jobs. Those that are running stay this process's until `recover` is called for it."""
        DBOS.destroy(destroy_registry=True)

    def enqueue(self, connection: sa.Connection, job_id: str, queue: str, *, deferred: bool = False) -> None:
        """Within the caller's transaction, so that a job is never stored without being queued."""
        options = _options(job_id + _DEFERRED * deferred, queue)
        # In an empty context, since the client refuses a call from within a workflow.
        Context().run(self._client.enqueue_in_transaction, connection, options, job_id)

    def wake(self) -> None:
        """Look for work now, not at the next poll."""
        with suppress(error.DBOSException):  # starting or stopping
            for queue in self._queues:
                DBOS.wake_queue(queue)

    def _wake_when_free(self) -> None:
        """DBOS frees a job's place a moment after its function returns, and does not say when."""
        for pause in _WAKE_AFTER_S:
            time.sleep(pause)
            self.wake()

    def busy_nodes(self) -> set[str]:
        running = self._client.list_workflows(status="PENDING", load_input=False, load_output=False)
        return {workflow.executor_id for workflow in running if workflow.executor_id}

    def recover(self, dead_nodes: set[str]) -> None:
        """Queue their jobs again. Several processes may do so at once: each job is handed over only once."""
        DBOS.recover_workflows(list(dead_nodes))
        self.wake()

    def clean_up(self, is_unfinished: Callable[[str], bool]) -> None:
        """Forget the workflows that have ended. One that left its job unfinished, whatever the cause, gets a successor.

        The successor's id follows from its own, so that processes which clean up at the same time make only one.
        """
        ended = self._client.list_workflows(
            status=["SUCCESS", "ERROR"], load_input=False, load_output=False, limit=_CLEAN_UP_AT_ONCE
        )
        for workflow in ended:
            job_id = workflow.workflow_id.rstrip("+").removesuffix(_DEFERRED)
            if workflow.queue_name and is_unfinished(job_id) and not self._is_deferred(workflow.workflow_id):
                self._client.enqueue(_options(f"{workflow.workflow_id}+", workflow.queue_name), job_id)
        if ended:
            self._client.delete_workflows([workflow.workflow_id for workflow in ended])

    def _is_deferred(self, workflow_id: str) -> bool:
        """Whether this workflow handed its job to another."""
        successors = self._client.list_workflows(
            workflow_id_prefix=workflow_id.rstrip("+") + _DEFERRED, load_input=False, load_output=False
        )
        return bool(successors)


def _options(workflow_id: str, queue: str) -> EnqueueOptions:
    return EnqueueOptions(workflow_name=_WORKFLOW, queue_name=queue, workflow_id=workflow_id, app_version=_VERSION)
