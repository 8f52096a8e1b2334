package io.baton.it.durable;

import io.baton.it.harness.Node;
import io.baton.it.harness.RespClient;
import io.baton.server.harness.Resp;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** A client that stays with one server, and notes the lengths that it reports while it calls itself a master. */
final class MasterReader implements Runnable {
    private static final long PAUSE_NANOS = Duration.ofMillis(10).toNanos();

    private final Node server;
    private final History history;
    private final BooleanSupplier goesOn;

    MasterReader(Node server, History history, BooleanSupplier goesOn) {
        this.server = server;
        this.history = history;
        this.goesOn = goesOn;
    }

    @Override
    public void run() {
        while (goesOn.getAsBoolean()) {
            try (var client = new RespClient(server.port())) {
                // It gives up early, so that a frozen master wakes to a read that is newer than its successor's writes.
                client.timeout(Duration.ofMillis(300));
                for (int i = 0; goesOn.getAsBoolean(); i++) {
                    read(client, Appender.LISTS.get(i % Appender.LISTS.size()));
                    LockSupport.parkNanos(PAUSE_NANOS);
                }
            } catch (UncheckedIOException noAnswer) {
                LockSupport.parkNanos(PAUSE_NANOS);
            }
        }
    }

    private void read(RespClient client, String list) {
        long knownLength = history.knownLength(list);
        client.sendRaw("ROLE\r\nLLEN " + list + "\r\nROLE\r\n");
        Resp roleBefore = client.read();
        Resp length = client.read();
        Resp roleAfter = client.read();
        if (isMaster(roleBefore) && isMaster(roleAfter) && !length.isError()) {
            history.onLengthRead(list, knownLength, length.number());
        }
    }

    private static boolean isMaster(Resp role) {
        return !role.isError() && role.get(0).text().equals("master");
    }
}
