"""Calling Celery workers to the queue, through Redis.

A message names no job. It only tells a worker to take what is next from the database, so one that comes twice, or
again after the visibility timeout, is harmless; and one that is lost is replaced by `Broker.call_workers`.
"""

import logging
from contextlib import suppress

import redis
from celery import Celery
from kombu.exceptions import KombuError

from sectora.store import queue
from sectora.store.database import OUTAGES, Database

QUEUE = "sectora"
TASK = "sectora.run_chains"
_TIMEOUTS = {"socket_connect_timeout": 2, "socket_timeout": 5}

log = logging.getLogger(__name__)


class Broker:
    """The Redis server, and the Celery app that speaks through it."""

    def __init__(self, url: str, database: Database) -> None:
        self._database = database
        self._redis = redis.Redis.from_url(url, **_TIMEOUTS)
        self.celery = Celery("sectora", broker=url, set_as_current=False)
        self.celery.conf.update(
            task_default_queue=QUEUE,
            task_ignore_result=True,
            task_publish_retry=False,
            # Together these keep a busy worker from holding a message that an idle one could act on.
            task_acks_late=True,
            worker_prefetch_multiplier=1,
            worker_cancel_long_running_tasks_on_connection_loss=False,
            worker_enable_remote_control=False,
            worker_hijack_root_logger=False,
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
            broker_transport_options={**_TIMEOUTS, "socket_keepalive": True},
        )

    def answers(self) -> bool:
        """Whether Redis is up."""
        try:
            return bool(self._redis.ping())
        except redis.RedisError:
            return False

    def call_workers(self) -> None:
        """Send as many messages as it takes to have one in Redis for each chain that waits."""
        try:
            with suppress(*OUTAGES):
                if waiting := queue.waiting(self._database, "chain"):
                    for _ in range(waiting - self._redis.llen(QUEUE)):
                        self.celery.send_task(TASK)
        except (redis.RedisError, KombuError) as error:
            log.warning("The broker does not answer: %s", error)

    def close(self) -> None:
        """Close the connections."""
        self._redis.close()
        self.celery.close()
