"""Ten times the keys: memory per key, the longest pauses, and the memory left after deleting nine keys in ten."""

import subprocess
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from gauges import HOST, SETTINGS, VALUE, memory_mb, timed_start
from group import Connection, Node, until

WARM_UP_KEYS = 200_000
EXPIRING_KEYS = 1_000_000
SETTLING_SECONDS = 30


def send(node: Node, numbers: range, command: str, *arguments: str) -> None:
    """Runs the command on each numbered key."""
    words = [f"${len(command)}\r\n{command}", "$16\r\nkey:%012.0f", *(f"${len(a)}\r\n{a}" for a in arguments)]
    form = "\r\n".join([f"*{len(words)}", *words]) + "\r"
    source = ["seq", "-f", form, *map(str, (numbers.start, numbers.step, numbers.stop - 1))]
    with subprocess.Popen(source, stdout=subprocess.PIPE) as requests:
        pipe = ["redis-cli", "-p", str(node.address[1]), "--pipe"]
        subprocess.run(pipe, stdin=requests.stdout, stdout=subprocess.DEVNULL, check=True)


def longest_pause_ms(node: Node, work: Callable[[], object]) -> float:
    """The slowest PING of another client while the work goes on."""
    longest = 0.0
    with Connection(node.address, 60) as probe, ThreadPoolExecutor() as pool:
        running = pool.submit(work)
        while not running.done():
            asked = time.monotonic()
            probe.call("PING")
            longest = max(longest, time.monotonic() - asked)
            time.sleep(0.002)
        running.result()
    return 1000 * longest


def measure(launcher: str, folder: Path, keys: int) -> dict[str, float]:
    node = Node(launcher, folder / "server", HOST, 6379, SETTINGS)
    many = 10 * keys
    figures: dict[str, float] = {}

    def snapshot() -> None:
        node.call("BGSAVE", timeout=60)
        until("the snapshot is saved", lambda: node.info()["rdb_bgsave_in_progress"] == "0", 600)

    def expiry() -> None:
        until("the keys expire", lambda: int(node.call("DBSIZE", timeout=60)) == many, 600)

    def flush() -> None:
        node.call("FLUSHALL", "ASYNC", timeout=60)
        time.sleep(SETTLING_SECONDS / 3)

    try:
        timed_start(node)
        send(node, range(WARM_UP_KEYS), "SET", VALUE)
        empty_mb = memory_mb(node)
        figures["fill_pause_ms"] = longest_pause_ms(node, lambda: send(node, range(many), "SET", VALUE))
        full_mb = memory_mb(node)
        figures["bytes_per_key"] = (full_mb - empty_mb) * 2**20 / (many - WARM_UP_KEYS)
        figures["snapshot_pause_ms"] = longest_pause_ms(node, snapshot)

        moment = str(round(1000 * time.time()) + 10_000)
        send(node, range(many, many + EXPIRING_KEYS), "SET", VALUE, "PXAT", moment)
        figures["expiry_pause_ms"] = longest_pause_ms(node, expiry)

        for last_digit in range(1, 10):
            send(node, range(last_digit, many, 10), "DEL")
        time.sleep(SETTLING_SECONDS)
        figures["memory_left_percent"] = 100 * memory_mb(node) / full_mb
        send(node, range(many), "SET", VALUE)
        figures["flush_pause_ms"] = longest_pause_ms(node, flush)
        return figures
    finally:
        node.kill()
