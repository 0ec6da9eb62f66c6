"""`sectora-worker`: a Celery worker that runs studies for an installation with Postgres and Redis."""

from sectora_worker.command import main

__all__ = ["main"]
