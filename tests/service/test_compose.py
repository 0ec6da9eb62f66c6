"""No container engine is needed: the file is validated, and its commands run as local processes."""

import os
import re
import secrets
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest
import yaml

from sectora.jobs.settings import Settings
from tests.service.expected import result_file
from tests.service.installation import PASSWORD, Installation
from tests.service.processes import SCRIPTS, Redis, free_port

ROOT = Path(__file__).parents[2]
TEXT = (ROOT / "docker-compose.yml").read_text()
EXAMPLE = dict(re.findall(r"(?m)^(\w+)=(.*)$", (ROOT / ".env.example").read_text()))


def services(**variables):
    """As Compose reads them, with .env.example and these variables on top."""

    def value(match):
        name, operator, fallback = match.groups()
        if not (given := (EXAMPLE | variables)[name]) and operator == "?":
            raise LookupError(fallback)
        return given or fallback

    filled = re.sub(r"\$\{(\w+):([-?])([^}]*)\}", lambda match: value(match) or '""', TEXT)
    return yaml.safe_load(filled)["services"]


def test_the_file_follows_the_compose_specification():
    command = [SCRIPTS / "check-jsonschema", "--builtin-schema", "vendor.compose-spec", ROOT / "docker-compose.yml"]
    checked = subprocess.run(command, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout


@pytest.mark.parametrize("given", ["POSTGRES_PASSWORD", "REDIS_PASSWORD"])
def test_no_password_has_a_default(given):
    with pytest.raises(LookupError, match=r"PASSWORD in \.env"):
        services(**{given: "x"})


def test_only_the_api_is_published_and_nothing_runs_as_root():
    every = services(POSTGRES_PASSWORD="x", REDIS_PASSWORD="y")
    assert [name for name in every if "ports" in every[name]] == ["api"]
    assert [name for name in every if "healthcheck" not in every[name]] == ["migrate"]
    assert [name for name in every if "volumes" in every[name]] == ["postgres"]
    (image_user,) = re.findall(r"(?m)^USER (\w+)", (ROOT / "Dockerfile").read_text())
    users = {service.get("user", image_user if "build" in service else "root") for service in every.values()}
    assert users == {"postgres", "redis", "sectora"}


def test_every_setting_is_passed_on_and_documented():
    names = {f"SECTORA_{name.upper()}" for name in Settings.model_fields}
    passed = services(POSTGRES_PASSWORD="x", REDIS_PASSWORD="y")["worker"]["environment"]
    assert passed.keys() == names - {"SECTORA_DATA"}
    assert names <= set(re.findall(r"SECTORA_\w+", (ROOT / "docs" / "deployment.md").read_text()))


def test_its_commands_bring_up_an_installation_that_passes_its_health_checks(tmp_path, postgres, town):
    password = secrets.token_hex(12)
    every = services(POSTGRES_PASSWORD=postgres.password, REDIS_PASSWORD=password)
    postgres.new_database(every["postgres"]["environment"]["POSTGRES_DB"])
    redis = Redis(tmp_path, password, every["redis"]["command"][1:])
    port = free_port()

    def environment(name):
        """The service's own, with loopback for each container's address."""
        local = {"@postgres:5432": f"@127.0.0.1:{postgres.port}", "@redis:6379": f"@127.0.0.1:{redis.port}"}
        own = {k: re.sub(r"@\w+:\d+", lambda m: local[m[0]], v) for k, v in every[name]["environment"].items()}
        return own | {"SECTORA_HOST": "127.0.0.1", "SECTORA_PORT": str(port), "PGPORT": str(postgres.port)}

    def run(name, command, stdin=b""):
        path = os.pathsep.join(map(str, [SCRIPTS, postgres.programs, redis.programs]))
        return subprocess.run(command, input=stdin, env=environment(name) | {"PATH": path}, capture_output=True)

    def check(name):
        form, program, *arguments = every[name]["healthcheck"]["test"]
        assert form == "CMD"
        return run(name, [program, *(["-p", str(redis.port)] if name == "redis" else []), *arguments])

    with ExitStack() as stack:
        stack.callback(redis.destroy)
        redis.start()
        assert (check("postgres").returncode, check("redis").stdout.strip()) == (0, b"PONG")
        assert run("migrate", every["migrate"]["command"]).returncode == 0
        assert run("api", ["sectora", "users", "add", "admin"], PASSWORD.encode()).returncode == 0
        assert (check("api").returncode, check("worker").returncode) == (1, 1)

        site = Installation(tmp_path, stack, {"port": port})
        for name in ("api", "worker"):
            program = site.program(*every[name]["command"])
            program.environment.update(environment(name))
            program.start()
        api = site.client("admin")
        assert api.result(api.start(api.upload(town), effort="quick")) == result_file(town, effort="quick")
        assert (check("api").returncode, check("worker").returncode) == (0, 0)
