"""Runs fault scenarios on a group under writes and prints what its clients saw."""

import argparse
import json
import random
import statistics
import time
from collections.abc import Callable

from group import HOSTS, Group, Writer, enter_private_network, until

# A scenario injects its fault and returns any further writers that it started.
Scenario = Callable[[Group], list[Writer] | None]


def await_new_master(group: Group) -> None:
    old = group.servers[0]
    witnesses = [sentinel for sentinel in group.sentinels[1:] if sentinel.running]
    until("a new master is named", lambda: all(group.named_by(s) is not old for s in witnesses))


def full_syncs(group: Group) -> int:
    return sum(int(server.info()["sync_full"]) for server in group.servers[1:] if server.running)


def run_once(scenario: Scenario, options: argparse.Namespace) -> dict[str, int]:
    with Group(
        options.server, options.sentinel, options.down_after, options.server_line, options.sentinel_line, options.keep
    ) as group:
        main = Writer(group, "main", HOSTS[2])
        writers = [main]
        try:
            until("writes flow", lambda: len(main.acknowledged) > 1000)
            time.sleep(1 + random.random())  # The fault lands anywhere in the ping period.
            began = time.monotonic()
            writers += scenario(group) or []
            master = until("the group settles", group.settled_master)
            settled = time.monotonic()
            until("writes flow again", lambda: main.wrote_since(settled))
        finally:
            for writer in writers:
                writer.stop()
        return {
            "outage_ms": main.longest_gap_ms(began),
            "lost": sum(writer.lost_on(master) for writer in writers),
            "acknowledged": sum(len(writer.acknowledged) for writer in writers),
            "settled_ms": round(1000 * (settled - began)),
            "full_syncs": full_syncs(group),
        }


def main(scenarios: dict[str, Scenario], description: str) -> int:
    listing = "\n".join(f"  {name:16}{scenario.__doc__}" for name, scenario in scenarios.items())
    parser = argparse.ArgumentParser(
        description=description, epilog="scenarios:\n" + listing, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("scenario", nargs="*", help="default: all")
    parser.add_argument("--server", action="append", required=True, help="launcher; repeat it for a mixed group")
    parser.add_argument("--sentinel", action="append", required=True, help="launcher; repeat it for a mixed group")
    parser.add_argument("--server-line", action="append", default=[], help="extra line for every server's file")
    parser.add_argument("--sentinel-line", action="append", default=[], help="extra line for every sentinel's file")
    parser.add_argument("--down-after", type=int, default=2000, metavar="MS")
    parser.add_argument("--runs", type=int, default=1)
    parser.add_argument("--limit", action="append", default=[], metavar="FIGURE=N", help="fail if a run exceeds it")
    parser.add_argument("--keep", action="store_true", help="keep the logs")
    parser.add_argument("--json", action="store_true", help="print every run")
    options = parser.parse_args()
    if unknown := set(options.scenario) - set(scenarios):
        parser.error(f"no such scenario: {', '.join(sorted(unknown))}")
    limits = {figure: int(n) for figure, n in (limit.split("=") for limit in options.limit)}
    enter_private_network()

    holds = True
    for name in options.scenario or scenarios:
        try:
            runs = [run_once(scenarios[name], options) for _ in range(options.runs)]
        except Exception as fault:  # Whatever the group did wrong, report it and try the next scenario.
            print(f"{name}: FAILED: {fault!r}", flush=True)
            holds = False
            continue
        columns = {figure: [run[figure] for run in runs] for figure in runs[0]}
        over = [f"{figure}>{n}" for figure, n in limits.items() if max(columns[figure]) > n]
        holds &= not over
        summary = "  ".join(f"{k} {statistics.median(v):.0f} (max {max(v)})" for k, v in columns.items())
        print(json.dumps({name: runs}) if options.json else f"{name}: {' '.join(over + [summary])}", flush=True)
    return 0 if holds else 1
