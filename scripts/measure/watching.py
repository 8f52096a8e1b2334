"""The idle cost of a server, of a sentinel with one group, and of a sentinel with 500 masters."""

import time
from pathlib import Path

from gauges import HOST, SETTINGS, cpu_seconds, memory_mb, timed_start
from group import Node

GROUPS = 500
FIRST_PORT = 10_000
SECONDS = 30


def idle_percent(node: Node) -> float:
    """Of one core, after a wait as long as the measurement."""
    time.sleep(SECONDS)
    before = cpu_seconds(node)
    time.sleep(SECONDS)
    return 100 * (cpu_seconds(node) - before) / SECONDS


def measure(launcher: str, folder: Path, _keys: int) -> dict[str, float]:
    quiet = [*SETTINGS, "hz 1", "maxclients 50"]
    masters = [Node("redis-server", folder / f"master{i}", HOST, FIRST_PORT + i, quiet) for i in range(GROUPS)]
    # At the default down-after-milliseconds, both kinds of sentinel ping once a second.
    watched = [f"sentinel monitor group{i} {HOST} {FIRST_PORT + i} 2" for i in range(GROUPS)]
    figures: dict[str, float] = {}
    nodes = list(masters)
    try:
        for name, groups in (("server", 0), ("sentinel", 1), ("many", GROUPS)):
            for master in masters[:groups]:
                if not master.running:
                    timed_start(master)
            node = Node(launcher, folder / name, HOST, 6379, watched[:groups] or SETTINGS)
            node.arguments = ["--sentinel"] if groups else []
            nodes.append(node)
            figures[f"{name}_start_s"] = timed_start(node)
            figures[f"{name}_cpu_percent"] = idle_percent(node)
            figures[f"{name}_mb"] = memory_mb(node)
            node.kill()
        return figures
    finally:
        for node in nodes:
            node.kill()
