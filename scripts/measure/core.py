"""The common commands, memory, a full sync and a restart."""

import subprocess
import time
from pathlib import Path

from gauges import HOST, SETTINGS, VALUE, cost, load, memory_mb, timed_start
from group import Connection, Node


def measure_sync(master: Node, replica: Node, keys: int) -> dict[str, float]:
    """A full synchronisation while the master takes writes."""
    writes = subprocess.Popen(
        load(master, 10**8, keys, "SET", "key:__rand_int__", VALUE, pipeline=1), stdout=subprocess.DEVNULL
    )
    try:
        time.sleep(1)
        began, stall, peak, turn = time.monotonic(), 0.0, 0.0, 0
        replica.call("REPLICAOF", *master.address)
        with Connection(master.address, 30) as probe:
            while True:
                asked = time.monotonic()
                probe.call("PING")
                stall = max(stall, time.monotonic() - asked)
                if (turn := turn + 1) % 40 == 0:
                    peak = max(peak, memory_mb(master))
                    if replica.info()["master_link_status"] == "up":
                        break
                if asked - began > 300:
                    raise TimeoutError("the replica never came up")
                time.sleep(0.002)
        return {"sync_s": time.monotonic() - began, "sync_stall_ms": stall * 1000, "sync_peak_mb": peak}
    finally:
        writes.kill()
        writes.wait()


def measure(launcher: str, folder: Path, keys: int) -> dict[str, float]:
    master = Node(launcher, Path(folder, "master"), HOST, 6379, SETTINGS)
    replica = Node(launcher, Path(folder, "replica"), HOST, 6380, SETTINGS)
    try:
        figures = {"start_s": timed_start(master), "idle_mb": memory_mb(master)}
        write, read = ("SET", "key:__rand_int__", VALUE), ("GET", "key:__rand_int__")
        figures["fill_us"], _ = cost(master, 2 * keys, keys, *write)
        figures["set_us"], figures["set_worst_ms"] = cost(master, keys, keys, *write)
        figures["get_us"], _ = cost(master, keys, keys, *read)
        figures["get_unpipelined_us"], _ = cost(master, 300_000, keys, *read, pipeline=1)
        figures["strings_mb"] = memory_mb(master)

        timed_start(replica)
        figures |= measure_sync(master, replica, keys)
        figures["set_replicated_us"], _ = cost(master, keys // 2, keys, *write)
        master.call("WAIT", 1, 60_000, timeout=70)
        if master.call("DBSIZE") != replica.call("DBSIZE"):
            raise AssertionError("the replica's key count differs from the master's")
        replica.kill()

        master.call("SAVE", timeout=300)
        master.kill()
        figures["restart_s"] = timed_start(master)
        master.kill()
        (master.folder / "dump.rdb").unlink()

        timed_start(master)
        figures["hset_us"], _ = cost(master, keys, keys // 20, "HSET", "h:__rand_int__", "f:__rand_int__", "value")
        figures["zadd_us"], _ = cost(master, keys // 2, keys // 5, "ZADD", "z", "__rand_int__", "m:__rand_int__")
        figures["lpush_us"], _ = cost(master, keys, 1000, "LPUSH", "l:__rand_int__", "value")
        figures["collections_mb"] = memory_mb(master)
        return figures
    finally:
        master.kill()
        replica.kill()
