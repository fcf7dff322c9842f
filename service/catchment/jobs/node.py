"""One process of the service, `serve` or `worker`: its workers, its place in the queue, and what it offers the web."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress

import sqlalchemy as sa

from catchment.jobs.config import CannotStart, Config
from catchment.jobs.health import Health
from catchment.jobs.job import Failure, Job, Submission, failure
from catchment.jobs.queue.dbos_queue import DbosQueue
from catchment.jobs.queue.heartbeat import BEAT_S, Heartbeat
from catchment.jobs.queue.long_runs import LongRuns
from catchment.jobs.queue.notifications import QUEUED, Notifications
from catchment.jobs.queue_names import LONG, QUICK, SOLVING, first_queue
from catchment.jobs.runner import Runner
from catchment.jobs.storage import expiry
from catchment.jobs.storage.database import Database, DatabaseTrouble
from catchment.jobs.storage.diagnosis import why_not_started
from catchment.jobs.storage.keys import REFRESH_S, PersonalKeys
from catchment.jobs.storage.plans import KeptPlan, KeptPlans
from catchment.jobs.storage.shared_postcodes import SharedPostcodes
from catchment.jobs.storage.store import Store
from catchment.jobs.storage.surveys import SurveyStore
from catchment.jobs.storage.waiting import Waiting
from catchment.jobs.workers.pool import Closing, Pool
from catchment.jobs.workers.process import WorkerLost
from catchment.jobs.workers.protocol import Message
from catchment.jobs.workers.surroundings import remove_abandoned_folders
from catchment.model.catalogue import active_language
from catchment.model.folders import data_dir
from catchment.model.language import LANGUAGE, asked_language, language_named
from catchment.model.notice import text
from catchment.model.pauses import watch_for_pauses
from catchment.model.rendered import Rendered
from catchment.operations.operation import Operation

log = logging.getLogger(__name__)

QUICK_AT_ONCE = 2
POLL_S = 0.5
CLEAN_UP_EVERY_S = 60.0
SHARE_EVERY_S = 2.0
NO_SOLVER_S = 15.0
"""How long a plain request waits for a solver to turn up, as one does after a restart."""


def _document(answer: Message) -> Rendered:
    return Rendered(answer.contents[0], **answer.values)


class Node:
    """Solving workers run the jobs that solve. A node that answers requests also has quick ones, to check and render.

    Setting `closing` asks the owner to end the node. `broken` then says whether that is because no worker will start.
    """

    def __init__(self, config: Config, *, answers_requests: bool) -> None:
        self.config, self.answers_requests = config, answers_requests
        self.closing = threading.Event()
        self.broken = False
        quick = QUICK_AT_ONCE + 1 if answers_requests else 0
        solvers = config.workers + config.spare_workers
        self._pools = {
            SOLVING: Pool(config, warm=solvers, most=solvers, kernels=True, on_broken=self._break),
            QUICK: Pool(config, warm=min(quick, 1), most=quick, kernels=False, on_broken=self._break),
        }
        self._database = Database(config.database_url)
        self.store = Store(self._database)
        self.surveys = SurveyStore(self._database)
        self._postcodes = SharedPostcodes(self._database)
        self.plans = KeptPlans(self._database)
        self.keys = PersonalKeys(self._database)
        self._answers_anyone = answers_requests and not config.keyed
        self._heartbeat = Heartbeat(self._database, keyed=answers_requests and config.keyed)
        self._notifications = Notifications(self._database, on_queued=lambda: self._queue.wake())
        self.health = Health(config, self._database, self._heartbeat, list(self._pools.values()), self.closing)
        self.waiting = Waiting(self._database)
        self._long_runs = LongRuns(
            config, self.waiting, lambda connection, job: self._queue.enqueue(connection, job, LONG, deferred=True)
        )
        self._runner = Runner(
            self.store,
            lambda job: self._pools[first_queue(job.operation)],
            self._notifications.notify,
            self.closing,
            self._postcodes.sync,
            self._long_runs,
        )
        served = [*([SOLVING, LONG] if solvers else []), *([QUICK] if quick else [])]
        self._queue: DbosQueue = DbosQueue(
            self._database.engine, self._heartbeat.node_id, served, self._at_once, self._runner.run
        )
        self._answers: dict[tuple[object, ...], Rendered] = {}

    @contextmanager
    def running(self) -> Iterator[None]:
        """On leaving, running jobs go back to the queue and no process that we started is left."""
        watch_for_pauses()
        remove_abandoned_folders()
        with ExitStack() as undo:
            with self._starting():
                self._database.look_for_damage()
                self._refuse_damage()
                self._database.prepare()
                if self.answers_requests:
                    expiry.promise_where_missing(self._database, self.config.keep_days)
                if self._answers_anyone and self._heartbeat.finds_keyed_service():
                    raise CannotStart(text("start.keyed_store"))
                self.keys.refresh()
                self._heartbeat.beat(self.health.own_solvers)
                self._heartbeat.living()
            undo.callback(self._leave)
            for pool in self._pools.values():
                undo.callback(pool.close)
                pool.start()
            undo.callback(self._queue.stop)
            with self._starting():
                self._queue.start()
            undo.callback(self.closing.set)
            threading.Thread(target=self._repeat, args=[self._check_nodes, BEAT_S], daemon=True).start()
            threading.Thread(target=self._repeat, args=[self._clean_up, CLEAN_UP_EVERY_S], daemon=True).start()
            threading.Thread(target=self._repeat, args=[self._postcodes.sync, SHARE_EVERY_S], daemon=True).start()
            threading.Thread(target=self._repeat, args=[self.keys.refresh, REFRESH_S], daemon=True).start()
            threading.Thread(target=self._notifications.relay, args=[self.closing], daemon=True).start()
            yield

    @property
    def lacks_key(self) -> bool:
        """Whether it would show anyone what a service with a key, started later on the same store, guards."""
        return self._answers_anyone and bool(self._heartbeat.keyed_nodes)

    def submit(self, submission: Submission, *, only_again: bool = False) -> Job:
        """Once this returns, the job is on disk and will be run. With `only_again`, no new one is taken."""
        self.health.check_open()
        queue = first_queue(submission.operation)
        job = self.store.add(
            submission,
            0 if only_again else self.config.max_queue,
            lambda connection, job_id: self._queue.enqueue(connection, job_id, queue),
            self.config.keep_days,
        )
        self._notifications.notify(QUEUED)
        return job

    def wait(self, job_id: str, seconds: float = math.inf, gone: Callable[[], bool] = lambda: False) -> Job:
        """The job as it is when it ends, after `seconds`, or when whoever asked is `gone`."""
        deadline, hopeful_at = time.monotonic() + seconds, time.monotonic()
        with self._notifications.listening(job_id) as notified:
            while not (job := self.store.get(job_id)).finished and (left := deadline - time.monotonic()) > 0:
                if gone():
                    break
                if self.closing.is_set() or job_id in self._runner.stalled:
                    raise failure("unavailable.kept", job=job_id)
                if seconds < math.inf or not self.health.nobody_runs(job):
                    hopeful_at = time.monotonic()
                elif time.monotonic() - hopeful_at > min(NO_SOLVER_S, self.config.grace_s):
                    raise failure("unavailable.kept_for_solver", job=job_id)
                if notified.wait(min(left, POLL_S)):
                    notified.clear()
        return job

    def delete(self, job_id: str) -> None:
        self.store.delete(job_id)
        self._notifications.notify(job_id)

    def document(self, job: Job, format: str) -> Rendered:
        """The result of a job that is done."""
        language = asked_language() or job.language
        if format == job.task["format"] and language == job.language and (document := self.store.document(job.id)):
            return document
        task = Message("render", {"operation": job.operation, "format": format, LANGUAGE: language})
        return _document(self._ask_quick_worker(task, result_of=job))

    def plan_document(self, plan: KeptPlan, format: str) -> Rendered:
        language = asked_language() or language_named(plan.parameters.get(LANGUAGE))
        task = {"operation": plan.operation, "format": format, LANGUAGE: language}
        return _document(self._ask_quick_worker(Message("render", task, [self.plans.result(plan.id)])))

    def answer_at_once(self, operation: Operation, given: Mapping[str, str], format: str) -> Rendered:
        """The result of a GET. It is kept if only listed values were given, since those are few."""
        task = {"operation": operation.name, "format": format, "parameters": given, "files": []}
        task[LANGUAGE] = active_language()
        key = (operation.name, format, active_language(), *((name, value.lower()) for name, value in given.items()))
        if key not in self._answers:
            with suppress(*DatabaseTrouble):
                self._postcodes.sync()
        answer = self._answers.get(key) or _document(self._ask_quick_worker(Message("answer_at_once", task)))
        if all(parameter.accepted for parameter in operation.parameters if parameter.name in given):
            self._answers[key] = answer
        return answer

    def render_errors(self, refusal: Failure, format: str) -> Rendered:
        return _document(self._ask_quick_worker(Message("render_errors", refusal.as_dict() | {"format": format})))

    def _ask_quick_worker(self, task: Message, result_of: Job | None = None) -> Message:
        """A result is loaded only once a worker is free, so that requests that wait take no memory."""
        try:
            with self._pools[QUICK].lease() as worker:
                return worker.ask(
                    Message(task.kind, task.values, [self.store.result(result_of.id)] if result_of else task.contents)
                )
        except (Closing, WorkerLost):
            raise failure("unavailable.interrupted") from None

    def _at_once(self, queue: str) -> int:
        return QUICK_AT_ONCE if queue == QUICK else self._long_runs.at_once(queue)

    @contextmanager
    def _starting(self) -> Iterator[None]:
        try:
            yield
        except sa.exc.DBAPIError as error:
            self._refuse_damage()
            raise CannotStart(why_not_started(error.orig, data_dir())) from None

    def _refuse_damage(self) -> None:
        if self._database.damaged:
            file = self._database.file
            raise CannotStart(text("start.damaged", file=str(file)) if file else self.health.store_failure().detail)

    def _break(self) -> None:
        self.broken = True
        self.closing.set()

    def _leave(self) -> None:
        with suppress(*DatabaseTrouble):
            self._heartbeat.leave()

    def _repeat(self, task: Callable[[], None], every_s: float) -> None:
        """Until we close, whatever goes wrong. A run of failures is logged once."""
        failing = False
        while not self.closing.is_set():
            try:
                task()
                failing = False
            except Exception:
                if not (failing or self.closing.is_set()):
                    log.exception("database_unavailable")
                failing = True
            self.closing.wait(every_s)

    def _check_nodes(self) -> None:
        """Show that we are alive, and take over the jobs of those that are not."""
        self._heartbeat.beat(self.health.own_solvers)
        # In this order: a node that is busy wrote its row before it took a job.
        if dead := self._queue.busy_nodes() - self._heartbeat.living():
            log.warning("jobs_taken_over", extra={"facts": {"nodes": len(dead)}})
            self._queue.recover(dead)

    def _clean_up(self) -> None:
        expiry.delete_expired(self._database, time.time())
        self._queue.clean_up(self.store.is_unfinished)
