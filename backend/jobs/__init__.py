"""Long jobs: independent tasks on threads or a cluster, with an estimate, progress and a checkpoint."""

from dedsum.backend.jobs.job import Job, Stop
from dedsum.backend.jobs.runner import Runner

__all__ = ["Job", "Runner", "Stop"]
