"""The worker's command line. Every child process imports this anew, so the rest is imported late."""

import argparse

from sectora.errors import InputError
from sectora.signals import stopping_quietly
from sectora.starting import importing


def main() -> None:
    """Run until stopped. Exit with 2 when the settings cannot be used."""
    with stopping_quietly():
        _run()


def _run() -> None:
    parser = argparse.ArgumentParser(
        prog="sectora-worker", description="Run studies for Sectora. Needs SECTORA_DATABASE_URL and SECTORA_BROKER_URL."
    )
    parser.add_argument("--concurrency", "-c", type=int, metavar="N", help="chains at once; by default one per core")
    parser.add_argument("--check", action="store_true", help="exit with 0 if a worker on this host is alive, else 1")
    arguments = parser.parse_args()

    from sectora.jobs.isolation import warm_up
    from sectora.jobs.settings import Settings

    if not arguments.check:
        warm_up()  # First, so that its imports run beside ours.

    with importing():
        from sectora_worker import app

    try:
        settings = Settings.from_environment(concurrency=arguments.concurrency)
        if not settings.broker_url:
            raise InputError("Set SECTORA_DATABASE_URL and SECTORA_BROKER_URL, as for `sectora serve`.")
        if arguments.check:
            parser.exit(0 if app.is_alive(settings) else 1)
        parser.exit(app.run(settings, settings.broker_url))
    except InputError as error:
        parser.exit(2, f"{error}\n")
