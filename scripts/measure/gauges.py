"""Starts one server, loads it, and reads its CPU time and memory."""

import os
import subprocess
import time
from pathlib import Path

from group import Node, until

HOST = "127.0.0.1"
SETTINGS = ['save ""', "repl-diskless-sync-delay 0", "client-output-buffer-limit replica 0 0 0"]
VALUE = "x" * 64


def family(pid: int) -> list[int]:
    children = [int(c) for task in Path(f"/proc/{pid}/task").iterdir() for c in (task / "children").read_text().split()]
    return [pid, *(member for child in children for member in family(child))]


def cpu_seconds(node: Node) -> float:
    fields = Path(f"/proc/{node.started.pid}/stat").read_text().rsplit(")", 1)[1].split()
    return sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")


def memory_mb(node: Node) -> float:
    try:
        texts = [Path(f"/proc/{pid}/smaps_rollup").read_text() for pid in family(node.started.pid)]
        return sum(int(text.split("Pss:")[1].split()[0]) for text in texts) / 1024
    except (OSError, IndexError):  # A child or a thread ended while we looked.
        return memory_mb(node) if node.running else 0


def load(node: Node, count: int, keys: int, *command: str, pipeline: int = 16) -> list[str]:
    options = ["-p", node.address[1], "-n", count, "-r", keys, "-P", pipeline, "--csv"]
    return ["redis-benchmark", *map(str, options), *command]


def cost(node: Node, count: int, keys: int, *command: str, pipeline: int = 16) -> tuple[float, float]:
    """CPU microseconds per command, and the slowest reply in milliseconds."""
    before = cpu_seconds(node)
    done = subprocess.run(
        load(node, count, keys, *command, pipeline=pipeline), capture_output=True, text=True, check=True, timeout=600
    )
    return (cpu_seconds(node) - before) / count * 1e6, float(done.stdout.split(",")[-1].strip('"\n'))


def timed_start(node: Node) -> float:
    began = time.monotonic()
    node.start()
    until("the server answers", lambda: str(node.call("PING")) == "PONG", 300)
    return time.monotonic() - began
