"""Calling Celery workers to the queue, through Redis.

A message goes to every worker and names no job: it tells those with a free place to take what is next from the
database. So one that comes twice is harmless, and as no task outlasts its message, the visibility timeout never
applies. Workers also look at each heartbeat, so a lost message costs a few seconds.
"""

import logging

import redis
from celery import Celery
from kombu import Exchange
from kombu.common import Broadcast
from kombu.exceptions import KombuError

TASK = "sectora.take_chains"
_EXCHANGE = Exchange("sectora", type="fanout", auto_delete=True)
_TIMEOUTS = {"socket_connect_timeout": 2, "socket_timeout": 5}

log = logging.getLogger(__name__)


class Broker:
    """The Redis server, and the Celery app that speaks through it."""

    def __init__(self, url: str) -> None:
        self._redis = redis.Redis.from_url(url, **_TIMEOUTS)
        self.celery = Celery("sectora", broker=url, set_as_current=False)
        self.celery.conf.update(
            task_queues=[Broadcast(_EXCHANGE.name, exchange=_EXCHANGE)],
            task_default_queue=_EXCHANGE.name,
            task_ignore_result=True,
            # A message whose acknowledgement fails would count against any limit for ever, and deafen the worker.
            worker_prefetch_multiplier=0,
            worker_cancel_long_running_tasks_on_connection_loss=True,  # There are none; Celery warns otherwise.
            worker_enable_remote_control=False,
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
        """Tell every worker that chains may be waiting."""
        try:
            # Undeclared, the exchange would be taken for a direct one, and the message dropped.
            self.celery.send_task(TASK, declare=[_EXCHANGE])
        except (redis.RedisError, KombuError) as error:
            log.warning("The broker does not answer: %s", error)

    def close(self) -> None:
        self._redis.close()
        self.celery.close()
