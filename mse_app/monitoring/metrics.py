"""What the server counts, for Prometheus."""

import os

from prometheus_client import REGISTRY, CollectorRegistry, Counter, Gauge, Histogram
from prometheus_client import generate_latest as write
from prometheus_client.multiprocess import MultiProcessCollector

REQUESTS = Counter("mse_requests", "Requests answered.", ["route", "status"])
REQUEST_SECONDS = Histogram("mse_request_seconds", "Time to answer a request.", ["route"])
JOBS = Counter("mse_jobs", "Jobs ended, by how.", ["state"])
JOB_SECONDS = Histogram(
    "mse_job_seconds", "Time from a job's start to its end.", buckets=(0.05, 0.2, 1, 5, 20, 60, 300)
)
BUSY = Counter("mse_busy", "Jobs refused because the server was busy.")
HEAVY_JOBS = Gauge("mse_heavy_jobs", "Heavy jobs, running or waiting.", multiprocess_mode="livesum")
CACHE_LOOKUPS = Counter("mse_cache_lookups", "Summaries sought, by where found.", ["source"])


def exposition() -> bytes:
    """Of all workers together, if they were given a folder to count in."""
    if "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
        return write(REGISTRY)
    MultiProcessCollector(registry := CollectorRegistry())
    return write(registry)
