"""A master, two replicas and three sentinels as real processes, driven from outside over RESP.

Everything runs in a private network namespace, on 127.0.0.11 to 127.0.0.13, so ports are
always free and partition rules vanish with the run. Needs root, iproute2 and nftables.
"""

import os
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

HOSTS = ["127.0.0.11", "127.0.0.12", "127.0.0.13"]
NAME = "mymaster"
T = TypeVar("T")


class ReplyError(Exception):
    """The server answered with an error."""


FAILURES = (OSError, ReplyError)


def enter_private_network() -> None:
    """Restart this program in a network namespace that has loopback only."""
    if os.environ.get("MEASURE_PRIVATE_NETWORK") != "1":
        os.environ["MEASURE_PRIVATE_NETWORK"] = "1"
        os.execvp("unshare", ["unshare", "--net", sys.executable, "-B", *sys.argv])
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))


def until(what: str, condition: Callable[[], T | None], seconds: float = 60) -> T:
    """Poll until the condition is truthy and return its value."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        try:
            if value := condition():
                return value
        except FAILURES:
            pass
        time.sleep(0.02)
    raise TimeoutError(f"not within {seconds:.0f} s: {what}")


class Connection:
    """A blocking RESP2 client."""

    def __init__(self, address: tuple[str, int], timeout: float = 2, source: str = "127.0.0.1"):
        self.socket = socket.create_connection(address, timeout, (source, 0))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.input = self.socket.makefile("rb")

    def __enter__(self) -> "Connection":
        return self

    def __exit__(self, *_: object) -> None:
        self.input.close()
        self.socket.close()

    def call(self, *words: object) -> Any:
        parts = [str(word).encode() for word in words]
        self.socket.sendall(b"*%d\r\n" % len(parts) + b"".join(b"$%d\r\n%s\r\n" % (len(p), p) for p in parts))
        return self.read()

    def read(self) -> Any:
        line = self.input.readline()
        if not line.endswith(b"\r\n"):
            raise ConnectionError("connection closed")
        kind, text = line[:1], line[1:-2].decode()
        if kind == b"-":
            raise ReplyError(text)
        if kind == b"+":
            return text
        number = int(text)
        if kind == b":":
            return number
        if number < 0:
            return None
        if kind == b"$":
            return self.input.read(number + 2)[:-2].decode()
        return [self.read() for _ in range(number)]


class Node:
    """One process with its own folder and configuration file."""

    def __init__(self, launcher: str, folder: Path, host: str, port: int, lines: list[str]):
        self.launcher = [os.path.abspath(w) if os.path.isfile(w) else w for w in shlex.split(launcher)]
        self.folder, self.address = folder, (host, port)
        folder.mkdir()
        head = [f"bind {host}", f"bind-source-addr {host}", f"port {port}", "protected-mode no", f"dir {folder}"]
        (folder / "node.conf").write_text("\n".join(head + lines) + "\n")
        self.arguments: list[str] = []
        self.process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        with open(self.folder / "node.log", "ab") as log:
            self.process = subprocess.Popen(
                [*self.launcher, str(self.folder / "node.conf"), *self.arguments],
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    @property
    def running(self) -> bool:
        return self.process is not None and self.process.poll() is None

    @property
    def started(self) -> subprocess.Popen[bytes]:
        assert self.process is not None
        return self.process

    def signal(self, number: int) -> None:
        if self.running:
            os.killpg(self.started.pid, number)

    def kill(self) -> None:
        if self.running:
            self.signal(signal.SIGKILL)
            self.started.wait()

    def call(self, *words: object, timeout: float = 2) -> Any:
        with Connection(self.address, timeout) as connection:
            return connection.call(*words)

    def info(self) -> dict[str, str]:
        return dict(line.split(":", 1) for line in self.call("INFO").splitlines() if ":" in line)


class Group:
    """Host i runs servers[i] and sentinels[i]; servers[0] starts as the master.

    A launcher list is dealt out over the hosts in turn, which gives mixed groups.
    """

    def __init__(
        self,
        servers: Sequence[str],
        sentinels: Sequence[str],
        down_after_ms: int,
        server_lines: Sequence[str],
        sentinel_lines: Sequence[str],
        keep: bool,
    ):
        self.folder, self.keep = Path(tempfile.mkdtemp(prefix="group-")), keep
        self.down_after_ms = down_after_ms
        self.server_lines = ['save ""', "repl-diskless-sync-delay 0", *server_lines]
        self.sentinel_lines = [
            f"sentinel monitor {NAME} {HOSTS[0]} 6379 2",
            f"sentinel down-after-milliseconds {NAME} {down_after_ms}",
            f"sentinel failover-timeout {NAME} 10000",
            *sentinel_lines,
        ]
        self.servers: list[Node] = []
        self.sentinels: list[Node] = []
        for i, host in enumerate(HOSTS):
            follow = [f"replicaof {HOSTS[0]} 6379"] if i else []
            self.servers.append(
                Node(servers[i % len(servers)], self.folder / f"server{i}", host, 6379, self.server_lines + follow)
            )
            self.sentinels.append(
                Node(sentinels[i % len(sentinels)], self.folder / f"sentinel{i}", host, 26379, self.sentinel_lines)
            )

    def __enter__(self) -> "Group":
        try:
            for server in self.servers:
                server.start()
                until("a server answers", server.info)
            until("both replicas are in sync", lambda: self.follow(self.servers[0]))
            for sentinel in self.sentinels:
                sentinel.start()
            until("the sentinels know everyone", lambda: all(map(self.knows_everyone, self.sentinels)))
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        for node in self.servers + self.sentinels:
            node.kill()
        self.heal()
        if self.keep:
            print(f"logs kept in {self.folder}", file=sys.stderr)
        else:
            shutil.rmtree(self.folder)

    @staticmethod
    def knows_everyone(sentinel: Node) -> bool:
        flat = sentinel.call("SENTINEL", "MASTER", NAME)
        fields = dict(zip(flat[::2], flat[1::2]))
        return (fields["num-slaves"], fields["num-other-sentinels"]) == ("2", "2")

    def named_by(self, sentinel: Node) -> Node | None:
        host, _ = sentinel.call("SENTINEL", "GET-MASTER-ADDR-BY-NAME", NAME)
        return next((server for server in self.servers if server.address[0] == host), None)

    def follow(self, master: Node) -> bool:
        """Whether this node is a master and every other running server is its online replica."""
        others = [server.info() for server in self.servers if server.running and server is not master]
        return master.info()["role"] == "master" and all(
            (other.get("master_host"), other.get("master_link_status")) == (master.address[0], "up") for other in others
        )

    def settled_master(self) -> Node | None:
        named = {self.named_by(sentinel) for sentinel in self.sentinels if sentinel.running}
        master = named.pop()
        return master if master and not named and self.follow(master) else None

    def isolate(self, host: str) -> None:
        """Drop every packet between this host and the other two."""
        rest = "{ " + ", ".join(other for other in HOSTS if other != host) + " }"
        rules = f"ip saddr {host} ip daddr {rest} drop; ip saddr {rest} ip daddr {host} drop;"
        script = f"table ip cut {{\n chain input {{ type filter hook input priority 0; {rules} }}\n}}\n"
        subprocess.run(["nft", "-f", "-"], input=script, text=True, check=True)

    def heal(self) -> None:
        subprocess.run(["nft", "flush", "ruleset"], check=True)


class Writer(threading.Thread):
    """Writes distinct keys about once a millisecond and remembers which were acknowledged.

    It finds the master as the Sentinel client specification says, from the given host, or
    sticks to one server like a client with a stale address.
    """

    def __init__(self, group: Group, prefix: str, host: str, stick_to: Node | None = None):
        super().__init__(daemon=True)
        self.group, self.prefix, self.host, self.stick_to = group, prefix, host, stick_to
        self.sentinels = list(reversed(group.sentinels))
        self.acknowledged: list[tuple[str, float]] = []
        self.stopping = threading.Event()
        self.start()

    def master_address(self) -> tuple[str, int]:
        if self.stick_to:
            return self.stick_to.address
        try:
            with Connection(self.sentinels[0].address, 0.25, self.host) as sentinel:
                host, port = sentinel.call("SENTINEL", "GET-MASTER-ADDR-BY-NAME", NAME)
                return host, int(port)
        except FAILURES:
            self.sentinels.append(self.sentinels.pop(0))
            raise

    def run(self) -> None:
        count = 0
        while not self.stopping.wait(0.01):
            try:
                with Connection(self.master_address(), 0.25, self.host) as master:
                    if master.call("ROLE")[0] != "master":
                        continue
                    while not self.stopping.wait(0.001):
                        count += 1
                        master.call("SET", f"{self.prefix}:{count}", count)
                        self.acknowledged.append((f"{self.prefix}:{count}", time.monotonic()))
            except FAILURES:
                pass

    def wrote_since(self, moment: float) -> bool:
        return bool(self.acknowledged) and self.acknowledged[-1][1] > moment

    def stop(self) -> None:
        self.stopping.set()
        self.join()

    def longest_gap_ms(self, since: float) -> int:
        times = [moment for _, moment in self.acknowledged]
        return round(1000 * max(b - a for a, b in zip(times, times[1:]) if b >= since))

    def lost_on(self, master: Node) -> int:
        keys = [key for key, _ in self.acknowledged]
        return sum(master.call("MGET", *keys[i : i + 1000]).count(None) for i in range(0, len(keys), 1000))
