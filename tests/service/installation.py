"""A whole installation, run through its own commands, and a client for it."""

import os
import secrets
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import httpx
import psutil

from tests.service.processes import PATIENCE_S, SCRIPTS, Postgres, Process, Redis, free_port, is_gone, until

PASSWORD = secrets.token_hex(8)


def _variables(settings: Mapping[str, object]) -> dict[str, str]:
    return {f"SECTORA_{name.upper()}": str(value) for name, value in settings.items()}


class Client(httpx.Client):
    """The API, with a word for each common step."""

    def __init__(self, url: str, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(base_url=f"{url}/api", headers=headers, timeout=PATIENCE_S, trust_env=False)

    def read(self, path: str) -> Any:
        response = self.get(path)
        assert response.status_code == 200, response.text
        return response.json()

    def create(self, path: str, **request: Any) -> str:
        response = self.post(path, **request)
        assert response.status_code == 201, response.text
        return str(response.json()["id"])

    def upload(self, data: bytes, name: str = "town.inp") -> str:
        return self.create("/networks", files={"file": (name, data)})

    def start(self, network: str, **parameters: object) -> str:
        return self.create(f"/networks/{network}/studies", json={"kind": "districts", "parameters": parameters})

    def inspected(self, network: str) -> Any:
        path = f"/networks/{network}/inspection"
        return until(lambda: (state := self.read(path))["status"] != "pending" and state, "the inspection")

    def ended(self, study: str, seconds: float = PATIENCE_S) -> Any:
        path = f"/studies/{study}"
        return until(lambda: (state := self.read(path))["finished_at"] and state, "the study to end", seconds, 0.1)

    def result(self, study: str, seconds: float = PATIENCE_S) -> Any:
        state = self.ended(study, seconds)
        assert state["status"] == "done", state
        return self.read(f"/studies/{study}/result")


class Program(Process):
    """`sectora serve` or `sectora-worker`."""

    def __init__(self, command: Sequence[str], folder: Path, environment: Mapping[str, str]) -> None:
        # Each has a folder of its own, and so shares no disk with the others.
        folder.mkdir(parents=True)
        self.environment = {**environment, "TMPDIR": str(folder)}
        options = {"env": self.environment, "cwd": folder}
        super().__init__([SCRIPTS / command[0], *command[1:]], folder.with_suffix(".log"), options)

    def is_ready(self) -> bool:
        return "Sectora is at" in self.output() or "Ready;" in self.output()

    def jobs(self) -> list[psutil.Process]:
        """The processes that do the work: children of its fork server."""
        found = []
        for process in self.descendants():
            with suppress(psutil.NoSuchProcess):
                if self.popen and process.ppid() != self.popen.pid and not is_gone(process):
                    found.append(process)
        return found


class Installation:
    """Embedded, unless it is given a database and a broker."""

    def __init__(self, folder: Path, stack: ExitStack, settings: Mapping[str, object]) -> None:
        self.folder, self._stack = folder, stack
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith("SECTORA_")}
        every = {"data": folder / "data", "port": free_port(), **settings}
        self.environment |= _variables(every)
        self.url = f"http://127.0.0.1:{every['port']}"
        self.programs: list[Program] = []
        self.workers: list[Program] = []
        self.redis: Redis | None = None
        self.server = self.program("sectora", "serve", "--no-browser")
        self.api = self.client()

    def program(self, *command: str) -> Program:
        program = Program(command, self.folder / f"p{len(self.programs)}", self.environment)
        self.programs.append(program)
        self._stack.callback(program.destroy)
        return program

    def start(self) -> None:
        """Start whatever is not running."""
        for program in (self.server, *self.workers):
            program.launch()
        for program in (self.server, *self.workers):
            program.start()

    @contextmanager
    def extra_worker(self, **settings: object) -> Iterator[Program]:
        """One more worker for a while, listening for messages."""
        assert self.redis
        worker, client = self.program("sectora-worker"), self.redis.client
        worker.environment.update(_variables(settings))
        try:
            worker.start()
            running = sum(each.popen is not None for each in (*self.workers, worker))
            until(lambda: sum(each["psub"] != "0" for each in client.client_list()) == running, "all to listen")
            yield worker
            worker.stop()
        finally:
            worker.destroy()

    def run(self, *arguments: str | Path, stdin: bytes = b"") -> subprocess.CompletedProcess[bytes]:
        """A `sectora` command."""
        command = [SCRIPTS / "sectora", *arguments]
        return subprocess.run(command, input=stdin, env=self.environment, capture_output=True, timeout=PATIENCE_S)

    def client(self, user: str | None = None, token: str | None = None) -> Client:
        client = Client(self.url, {"Authorization": f"Bearer {token}"} if token else None)
        self._stack.callback(client.close)
        if user:
            client.post("/session", json={"name": user, "password": PASSWORD}).raise_for_status()
        return client

    def logs(self) -> str:
        return "".join(program.log.read_text() for program in self.programs if program.log.exists())


@contextmanager
def embedded(folder: Path, **settings: object) -> Iterator[Installation]:
    """SQLite and local processes, not yet started."""
    with ExitStack() as stack:
        yield Installation(folder, stack, settings)


@contextmanager
def distributed(folder: Path, postgres: Postgres, workers: int = 1, **settings: object) -> Iterator[Installation]:
    """A new database, a Redis server and workers; Sectora itself is not yet started."""
    with ExitStack() as stack:
        broker = Redis(folder, secrets.token_hex(12))
        stack.callback(broker.destroy)
        broker.start()
        site = Installation(
            folder, stack, {"database_url": postgres.new_database(), "broker_url": broker.url} | settings
        )
        site.redis = broker
        site.workers = [site.program("sectora-worker") for _ in range(workers)]
        yield site


@contextmanager
def running_postgres() -> Iterator[Postgres]:
    server = Postgres()
    try:
        server.start()
        yield server
    finally:
        server.destroy()
