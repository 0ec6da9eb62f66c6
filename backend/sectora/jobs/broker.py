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

from sectora.errors import InputError
from sectora.jobs.broker_url import parse_broker_url
from sectora.messages import Message

TASK = "sectora.take_chains"
_EXCHANGE = Exchange("sectora", type="fanout", auto_delete=True)
_TIMEOUTS = {"socket_connect_timeout": 2, "socket_timeout": 5}

log = logging.getLogger(__name__)


class Broker:
    """The Redis server, and the Celery app that speaks through it."""

    def __init__(self, url: str) -> None:
        parsed = parse_broker_url(url)
        try:
            self._redis = redis.Redis.from_url(parsed.url, **_TIMEOUTS, **parsed.tls)
            pool = self._redis.connection_pool
            pool.connection_class(**pool.connection_kwargs)  # It checks the options, and does not connect yet.
        except (TypeError, ValueError, redis.RedisError):
            raise InputError("SECTORA_BROKER_URL has an option after its ? that Redis does not take.") from None
        self.celery = Celery("sectora", broker=parsed.url, set_as_current=False)
        self.celery.conf.update(
            broker_use_ssl=parsed.tls or False,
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

    def fault(self) -> Message | None:
        """Why Redis cannot be used, or None if it can."""
        try:
            self._redis.ping()
        except redis.RedisError as error:
            is_untrusted = "CERTIFICATE_VERIFY_FAILED" in str(error)
            return Message("service.broker_untrusted" if is_untrusted else "service.broker_down")
        return None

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
