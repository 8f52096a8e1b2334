package io.baton.it.durable;

import io.baton.it.harness.Node;
import io.baton.it.harness.RespClient;
import io.baton.server.harness.Resp;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** A client that appends to lists, and reads their ends, on any server that calls itself a master. */
final class Appender implements Runnable {
    static final List<String> LISTS = List.of("a", "b", "c");

    private static final String APPEND = "return redis.call('rpush', KEYS[1], ARGV[1])";

    /** It declares no flags, so only a master runs it, even if the server was demoted a moment ago. */
    private static final String READ_END =
            "#!lua\nreturn {redis.call('llen', KEYS[1]), redis.call('lindex', KEYS[1], -1)}";

    private static final long PAUSE_NANOS = Duration.ofMillis(2).toNanos();

    private final int id;
    private final List<Node> servers;
    private final History history;
    private final Random random;
    private final BooleanSupplier goesOn;
    private long count;

    Appender(int id, List<Node> servers, History history, long seed, BooleanSupplier goesOn) {
        this.id = id;
        this.servers = servers;
        this.history = history;
        this.random = new Random(seed);
        this.goesOn = goesOn;
    }

    @Override
    public void run() {
        while (goesOn.getAsBoolean()) {
            try (var client =
                    new RespClient(servers.get(random.nextInt(servers.size())).port())) {
                // Some clients outwait a stall, and so meet the old master when it wakes.
                client.timeout(Duration.ofMillis(id % 2 == 0 ? 500 : 10_000));
                while (goesOn.getAsBoolean() && step(client)) {
                    LockSupport.parkNanos(PAUSE_NANOS);
                }
            } catch (UncheckedIOException noAnswer) {
                // The write may or may not have been applied, which is what the history assumes of any other.
            }
            LockSupport.parkNanos(10 * PAUSE_NANOS);
        }
    }

    /** Returns false if this server is no use. */
    private boolean step(RespClient client) {
        String list = LISTS.get(random.nextInt(LISTS.size()));
        if (random.nextInt(4) == 0) {
            Resp end = client.call("EVAL", READ_END, "1", list);
            if (!end.isError() && end.get(0).number() > 0) {
                history.onSeen(list, end.get(0).number(), end.get(1).text());
            }
            return !end.isError();
        }
        String element = History.element(id, count++);
        Resp reply = append(client, list, element);
        if (!reply.isError()) {
            history.onAppended(list, reply.number(), element);
        } else if (reply.text().contains("was not applied") || reply.text().startsWith("READONLY")) {
            history.onRefused(element);
        }
        return !reply.isError();
    }

    private Resp append(RespClient client, String list, String element) {
        return switch (random.nextInt(3)) {
            case 0 -> client.call("RPUSH", list, element);
            case 1 -> client.call("EVAL", APPEND, "1", list, element);
            default -> {
                client.sendRaw("MULTI\r\nRPUSH " + list + " " + element + "\r\nEXEC\r\n");
                client.read();
                client.read();
                Resp results = client.read();
                yield results.isError() ? results : results.get(0);
            }
        };
    }
}
