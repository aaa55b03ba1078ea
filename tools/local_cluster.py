"""Kafka, Redis, PostgreSQL, Prometheus and Pampero's services as processes on loopback.

tools/cluster, the cluster tests and the benchmarks all start their servers from here.
"""

import contextlib
import hashlib
import json
import os
import random
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TOOLS = Path(os.environ.get("PAMPERO_TOOLS", Path.home() / ".cache/pampero"))
PROGRAM = Path(os.environ.get("PAMPERO_BUILD", ROOT / "build")) / "pampero"
HOST = "127.0.0.1"
SERVICES = [
    "ingest",
    "motion",
    "imagecast",
    "irradiance",
    "pv",
    "wind",
    "portfolio",
    "verification",
    "gateway",
]
CALLED_BY_GATEWAY = ("verification", "pv", "wind")
JAVA = ["java", "-Xms64m", "-Xmx320m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"]

_handed_out: set[int] = set()


class ClusterError(Exception):
    """Something that the user can put right."""


def is_free(port: int) -> bool:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((HOST, port))
        except OSError:
            return False
    return True


def free_port() -> int:
    """Below the kernel's ephemeral ports, so that no client takes it while its server restarts."""
    while (port := random.randrange(20000, 32000)) in _handed_out or not is_free(port):
        pass
    _handed_out.add(port)
    return port


def http_get(port: int, path: str) -> tuple[int, str]:
    """The status and the body; the status is 0 when nothing answers."""
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with direct.open(f"http://{HOST}:{port}{path}", timeout=10) as answer:
            return answer.status, answer.read().decode()
    except urllib.error.HTTPError as error:
        return error.code, error.read().decode()
    except OSError:
        return 0, ""


def metric(server: "Server", series: str) -> float:
    """The sum of the server's samples whose name and labels start with `series`."""
    lines = http_get(server.port, "/metrics")[1].splitlines()
    return sum(float(line.rpartition(" ")[2]) for line in lines if line.startswith(series))


def import_messages(folder: Path) -> None:
    """Generate the Python package pampero.v1 in the folder, and let this process import it."""
    schemas = sorted(ROOT.glob("proto/pampero/v1/*.proto"))
    options = [f"-I{ROOT}/proto", f"--python_out={folder}", f"--grpc_python_out={folder}"]
    subprocess.run([sys.executable, "-m", "grpc_tools.protoc", *options, *schemas], check=True)
    sys.path.insert(0, str(folder))


def process_status(pid: int) -> list[str]:
    """The fields of /proc/PID/stat from its state on. Raises OSError for one that has gone."""
    return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()


def family(pid: int) -> list[int]:
    """A process, and then its children."""
    listed = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True, text=True)
    return [pid, *map(int, listed.stdout.split())]


def start_time(pid: int) -> str | None:
    """Tells a live process from any other that has had, or will have, its id."""
    try:
        fields = process_status(pid)
    except OSError:
        return None
    return None if fields[0] == "Z" else fields[19]


def end_process(pid_file: Path, signal_number: int = signal.SIGTERM) -> None:
    """Signal the process that the file names and wait for its end; kill it after 40 seconds."""
    pid, started = pid_file.read_text().split()
    for number in (signal_number, signal.SIGKILL):
        if start_time(int(pid)) == started:
            with contextlib.suppress(ProcessLookupError):
                os.kill(int(pid), number)
        deadline = time.monotonic() + 40
        while start_time(int(pid)) == started and time.monotonic() < deadline:
            time.sleep(0.02)
    pid_file.unlink()


class Server:
    """A process with NAME.log and NAME.pid in a folder. It can be stopped and started again."""

    quickest_end = signal.SIGKILL

    def __init__(
        self,
        folder: Path,
        name: str,
        port: int,
        command: Sequence[object],
        is_ready: Callable[[], bool],
        environment: Mapping[str, object] | None = None,
    ) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.name = name
        self.port = port
        self.address = f"{HOST}:{port}"
        self.log = folder / f"{name}.log"
        self._pid_file = folder / f"{name}.pid"
        self._command = [str(word) for word in command]
        self._environment = {key: str(value) for key, value in (environment or {}).items()}
        self._is_ready = is_ready
        self._log_start = 0

    def start(self) -> "Server":
        if not is_free(self.port):
            raise ClusterError(f"{self.name}: port {self.port} is in use; choose another")
        if shutil.which(self._command[0]) is None:
            raise ClusterError(f"{self._command[0]} is missing; tools/test installs and builds it")
        with self.log.open("ab") as log:
            self._log_start = log.tell()
            self.process = subprocess.Popen(
                self._command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=os.environ | self._environment,
                process_group=0,
            )
        self._pid_file.write_text(f"{self.process.pid} {start_time(self.process.pid)}")
        return self

    def output(self) -> str:
        """What it has logged since it was last started."""
        return self.log.read_bytes()[self._log_start :].decode(errors="replace")

    def wait_until_ready(self, seconds: float = 120) -> "Server":
        deadline = time.monotonic() + seconds
        while not self._is_ready():
            if self.process.poll() is not None or time.monotonic() > deadline:
                raise ClusterError(f"{self.name} did not start:\n{self.output()[-2000:]}")
            time.sleep(0.05)
        return self

    def stop(self, signal_number: int = signal.SIGTERM) -> int:
        """Return its exit status."""
        if self._pid_file.exists():
            end_process(self._pid_file, signal_number)
        return self.process.wait()


@contextlib.contextmanager
def running(*servers: Server) -> Iterator[Server]:
    """Start the servers together, wait until they are ready, and kill them afterwards."""
    with contextlib.ExitStack() as stack:
        for server in servers:
            stack.callback(server.start().stop, server.quickest_end)
        for server in servers:
            server.wait_until_ready()
        yield servers[0]


def fetch_kafka() -> Path:
    """The folder of the broker's jars, which Maven fills the first time."""
    pom = ROOT / "tools/setup/kafka-pom.xml"
    jars = TOOLS / f"kafka-{hashlib.sha256(pom.read_bytes()).hexdigest()[:12]}"
    if jars.is_dir():
        return jars
    if shutil.which("mvn") is None:
        raise ClusterError("mvn is missing; install the packages maven and default-jre-headless")
    TOOLS.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=TOOLS) as scratch:
        shutil.copy(pom, Path(scratch) / "pom.xml")
        goal = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies"
        options = ["-q", "-B", "-DincludeScope=runtime", "-DoutputDirectory=jars"]
        subprocess.run(["mvn", *options, goal], cwd=scratch, check=True)
        if not jars.is_dir():
            (Path(scratch) / "jars").rename(jars)
    return jars


def kafka(
    folder: Path,
    port: int,
    listeners: Mapping[str, int] | None = None,
    properties: Mapping[str, object] | None = None,
    known_as: tuple[str, str] = (HOST, HOST),
    java_options: Sequence[str] = (),
) -> Server:
    """One Apache Kafka node in KRaft mode. `listeners` adds ports by security protocol.

    `known_as` is the address on which those listen, and the name under which clients reach it.
    """
    ports = {"PLAINTEXT": port, **(listeners or {}), "CONTROLLER": free_port()}
    protocols = {name: "PLAINTEXT" if name == "CONTROLLER" else name for name in ports}

    def addresses(host: str) -> str:
        hosts = dict.fromkeys(listeners or {}, host)
        return ",".join(f"{name}://{hosts.get(name, HOST)}:{n}" for name, n in ports.items())

    settings = {
        "process.roles": "broker,controller",
        "node.id": 1,
        "listeners": addresses(known_as[0]),
        "advertised.listeners": addresses(known_as[1]),
        "listener.security.protocol.map": ",".join(f"{a}:{b}" for a, b in protocols.items()),
        "controller.listener.names": "CONTROLLER",
        "controller.quorum.voters": f"1@{HOST}:{ports['CONTROLLER']}",
        "log.dirs": folder / "kafka",
        "auto.create.topics.enable": "false",
        "offsets.topic.replication.factor": 1,
        "offsets.topic.num.partitions": 1,
        "group.initial.rebalance.delay.ms": 0,
        "group.min.session.timeout.ms": 1000,
        # A lone node need not wait long to be sure that its former self has gone.
        "broker.session.timeout.ms": 4000,
        "broker.heartbeat.interval.ms": 500,
        "log.cleaner.dedupe.buffer.size": 2 << 20,
        "log.index.size.max.bytes": 1 << 20,
        "num.network.threads": 2,
        "num.io.threads": 2,
        **(properties or {}),
    }
    folder.mkdir(parents=True, exist_ok=True)
    file = folder / "kafka.properties"
    file.write_text("".join(f"{key}={value}\n" for key, value in settings.items()))
    java = [*JAVA, *java_options, "-cp", f"{fetch_kafka()}/*"]
    if not (folder / "kafka/meta.properties").exists():
        formatting = ["kafka.tools.StorageTool", "format", "-t", "cGFtcGVyby1sb2NhbC0wMQ", "-c"]
        subprocess.run([*java, *formatting, file], check=True, capture_output=True)

    def has_started() -> bool:
        return "Kafka Server started" in server.output()

    logging = "-Dorg.slf4j.simpleLogger."
    quiet = [f"{logging}defaultLogLevel=warn", f"{logging}log.kafka.server.KafkaRaftServer=info"]
    server = Server(folder, "kafka", port, [*java, *quiet, "kafka.Kafka", file], has_started)
    return server


def redis(folder: Path, port: int, *options: object) -> Server:
    def has_started() -> bool:
        return "Ready to accept connections" in server.output()

    command = ["redis-server", "--bind", HOST, "--port", port, "--dir", folder]
    durable = ["--appendonly", "yes", "--save", ""]
    server = Server(folder, "redis", port, [*command, *durable, *options], has_started)
    return server


def postgres_program(name: str) -> Path:
    """Debian keeps the server's programs off the PATH, in a folder for each version."""
    found = Path("/usr/lib/postgresql").glob(f"*/bin/{name}")
    return max(found, key=lambda path: float(path.parts[-3]), default=Path(name))


class Postgres(Server):
    """With a role and a database `pampero`, at `url`. It runs as `postgres` if this is root.

    `login` is a password, and a certificate and key for TLS; the server then insists on both.
    With `also_on`, it listens on that address too, and takes clients from anywhere.
    """

    quickest_end = signal.SIGQUIT  # After SIGKILL, its shared memory would stay behind.

    def __init__(
        self,
        folder: Path,
        port: int,
        *settings: str,
        login: tuple[str, Path, Path] | None = None,
        wal_segment_mb: int = 16,
        also_on: str = "",
    ) -> None:
        self.url = f"postgresql://pampero@{HOST}:{port}/pampero"
        self._clients = "all" if also_on else f"{HOST}/32"
        self._home = folder / "postgres"
        self._home.mkdir(parents=True, exist_ok=True)
        if not (self._home / "made").exists():
            self._make(login, wal_segment_mb)
        hosts = f"{HOST},{also_on}".rstrip(",")
        settings += (f"listen_addresses={hosts}", f"port={port}", "unix_socket_directories=")
        settings += ("dynamic_shared_memory_type=mmap", f"ssl={'on' if login else 'off'}")
        options = [word for setting in settings for word in ("-c", setting)]
        command = self.as_its_user(postgres_program("postgres"), *options)
        ready = "ready to accept connections"
        super().__init__(folder, "postgres", port, command, lambda: ready in self.output())

    def as_its_user(self, *command: object) -> list[str]:
        """That user may not be let into the folders above its own, so it is given that one open."""
        user = ["setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups"]
        shell = ["sh", "-c", 'exec 9<"$0" && cd / && exec "$@"', self._home]
        environment = ["env", "PGDATA=/proc/self/fd/9/data", "LC_ALL=C"]
        return [*map(str, [*shell, *environment, *(user if os.geteuid() == 0 else []), *command])]

    def _give(self, path: Path) -> None:
        if os.geteuid() == 0:
            shutil.chown(path, "postgres", "postgres")

    def _make(self, login: tuple[str, Path, Path] | None, wal_segment_mb: int) -> None:
        if not postgres_program("initdb").is_file():
            raise ClusterError("PostgreSQL is missing; install the package postgresql")
        data = self._home / "data"
        shutil.rmtree(data, ignore_errors=True)
        self._give(self._home)
        options = ["--no-sync", "--encoding=UTF8", f"--wal-segsize={wal_segment_mb}"]
        password = f"PASSWORD '{login[0]}'" if login else ""
        script = f"CREATE ROLE pampero LOGIN {password}\nCREATE DATABASE pampero OWNER pampero\n"
        for name, words in ("initdb", options), ("postgres", ["--single", "postgres"]):
            command = self.as_its_user(postgres_program(name), *words)
            done = subprocess.run(command, input=script, capture_output=True, text=True)
            if done.returncode:
                raise ClusterError(f"{name} failed:\n{done.stderr}")
        rule = "hostssl {} scram-sha-256\n" if login else "host {} trust\n"
        (data / "pg_hba.conf").write_text(rule.format(f"pampero pampero {self._clients}"))
        for name, file in {"server.crt": login[1], "server.key": login[2]}.items() if login else ():
            shutil.copyfile(file, data / name).chmod(0o600)
            self._give(data / name)
        (self._home / "made").touch()

    def stop(self, signal_number: int = signal.SIGINT) -> int:
        """It can only start again when its children have noticed its end."""
        children = {pid: start_time(pid) for pid in family(self.process.pid)[1:]}
        status = super().stop(signal_number)
        while any(started and start_time(pid) == started for pid, started in children.items()):
            time.sleep(0.02)
        return status


def prometheus(folder: Path, port: int, services: Sequence[Server], every: str = "5s") -> Server:
    targets = [{"targets": [s.address], "labels": {"process": s.name}} for s in services]
    job = {"job_name": "pampero", "scrape_interval": every, "static_configs": targets}
    file = folder / "prometheus.yml"
    file.write_text(json.dumps({"scrape_configs": [job]}, indent=1))
    command = [
        "prometheus",
        f"--config.file={file}",
        f"--storage.tsdb.path={folder}/prometheus",
        f"--web.listen-address={HOST}:{port}",
    ]
    return Server(folder, "prometheus", port, command, lambda: http_get(port, "/-/ready")[0] == 200)


def pampero(
    folder: Path, name: str, arguments: Sequence[object], environment: Mapping[str, object]
) -> Server:
    """`pampero serve ARGUMENTS`. The server's port is that of its metrics and probes."""
    port = free_port()
    command = [PROGRAM, "serve", *arguments, "--metrics-listen", f"{HOST}:{port}"]
    if name == "verification":
        command = ["nice", *command]  # Where they share cores, forecasts go before their scores.
    environment = {"PAMPERO_WEB_LISTEN": f"{HOST}:0", **environment}
    return Server(
        folder, name, port, command, lambda: http_get(port, "/readyz")[0] == 200, environment
    )


def services(
    folder: Path,
    arguments: Sequence[object],
    environment: Mapping[str, object],
    gateway_port: int,
) -> dict[str, Server]:
    """One process for each service, not yet started. `environment` names the servers."""
    ports = {name: free_port() for name in CALLED_BY_GATEWAY}
    peers = {f"PAMPERO_{name.upper()}_ADDRESS": f"{HOST}:{port}" for name, port in ports.items()}
    ports["gateway"] = gateway_port
    return {
        name: pampero(
            folder,
            name,
            [*arguments, "--service", name],
            {**environment, **peers, "PAMPERO_LISTEN": f"{HOST}:{ports.get(name, 0)}"},
        )
        for name in SERVICES
    }
