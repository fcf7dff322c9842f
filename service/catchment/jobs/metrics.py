"""What this process counts about jobs, for Prometheus."""

from prometheus_client import Counter, Gauge, Histogram

SECONDS = (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 4000)

JOBS = Gauge("catchment_jobs", "Jobs in the store, from every process that shares it.", ["state"])
SOLVERS = Gauge("catchment_solvers", "Solving processes that are alive, on all machines.")
STORE_DAMAGED = Gauge("catchment_store_damaged", "1 once this process has found the job store damaged.")
JOBS_ENDED = Counter("catchment_jobs_ended", "Jobs that ended in this process.", ["operation", "outcome"])
JOB_SECONDS = Histogram("catchment_job_seconds", "How long a job's last attempt ran.", ["operation"], buckets=SECONDS)
WAIT_SECONDS = Histogram("catchment_job_wait_seconds", "How long a job waited for a worker.", buckets=SECONDS)
WORKER_STARTS = Counter("catchment_worker_starts", "Worker processes started, replacements included.")
WORKER_CRASHES = Counter("catchment_worker_crashes", "Worker processes that died during a job.")
