"""Larger values, expiry, many keys or elements at once, streams, pub/sub and a script."""

import selectors
import threading
from contextlib import ExitStack
from pathlib import Path

from gauges import HOST, SETTINGS, VALUE, cost, timed_start
from group import Connection, Node

KEY = "key:__rand_int__"
RATE_LIMIT = "local n = redis.call('INCR', KEYS[1]) if n == 1 then redis.call('PEXPIRE', KEYS[1], ARGV[1]) end return n"


def fan_out(node: Node, count: int, subscribers: int) -> float:
    done = threading.Event()
    with ExitStack() as stack, selectors.DefaultSelector() as selector:
        for _ in range(subscribers):
            subscriber = stack.enter_context(Connection(node.address))
            subscriber.call("SUBSCRIBE", "news")
            selector.register(subscriber.socket, selectors.EVENT_READ, subscriber)

        def drain() -> None:
            while not done.is_set():
                for key, _ in selector.select(0.1):
                    key.data.socket.recv(1 << 18)

        reader = threading.Thread(target=drain)
        reader.start()
        try:
            figure, _ = cost(node, count, 1, "PUBLISH", "news", VALUE, pipeline=1)
            if node.call("PUBSUB", "NUMSUB", "news")[1] != subscribers:
                raise AssertionError("subscribers were dropped")
        finally:
            done.set()
            reader.join()
    return figure


def measure(launcher: str, folder: Path, keys: int) -> dict[str, float]:
    node = Node(launcher, folder / "server", HOST, 6379, SETTINGS)
    figures: dict[str, float] = {}
    try:
        timed_start(node)
        figures["set_1k_us"], _ = cost(node, keys, keys // 8, "SET", KEY, "x" * 1024)
        figures["get_1k_us"], _ = cost(node, keys, keys // 8, "GET", KEY)
        node.call("FLUSHALL", timeout=60)
        figures["set_100k_us"], _ = cost(node, keys // 40, keys // 1000, "SET", KEY, "x" * 102_400, pipeline=1)
        figures["get_100k_us"], _ = cost(node, keys // 40, keys // 1000, "GET", KEY, pipeline=1)
        node.call("FLUSHALL", timeout=60)
        figures["set_ttl_us"], _ = cost(node, keys, keys // 4, "SET", KEY, VALUE, "EX", "1000")
        figures["mget_10_us"], _ = cost(node, keys // 4, keys // 4, "MGET", *[KEY] * 10)
        node.call("FLUSHALL", timeout=60)
        cost(node, keys // 4, 1000, "RPUSH", "l:__rand_int__", "v:__rand_int__")
        figures["lrange_100_us"], _ = cost(node, keys // 8, 1000, "LRANGE", "l:__rand_int__", "0", "99")
        cost(node, keys // 4, 1000, "ZADD", "z:__rand_int__", "__rand_int__", "m:__rand_int__")
        figures["zrange_100_us"], _ = cost(node, keys // 20, 1000, "ZRANGE", "z:__rand_int__", "0", "99", "WITHSCORES")
        figures["xadd_us"], _ = cost(node, keys, 100, "XADD", "s:__rand_int__", "*", "field", VALUE)
        figures["publish_100_us"] = fan_out(node, keys // 40, 100)
        script = node.call("SCRIPT", "LOAD", RATE_LIMIT)
        figures["script_us"], _ = cost(node, keys // 2, keys // 40, "EVALSHA", script, "1", KEY, "60000")
        return figures
    finally:
        node.kill()
