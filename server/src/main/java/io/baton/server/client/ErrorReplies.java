package io.baton.server.client;

import io.baton.protocol.resp.RespWriter;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/** Writes error replies, and counts them by code. */
public final class ErrorReplies {
    /** Scripts can invent codes without end. */
    private static final int MAX_CODES = 128;

    private final Map<String, Long> byCode = new TreeMap<>();
    private long total;
    private long unexpected;

    private BiConsumer<Client, String> listener = (client, error) -> {};

    ErrorReplies() {}

    public Map<String, Long> byCode() {
        return Collections.unmodifiableMap(byCode);
    }

    public long total() {
        return total;
    }

    /** Errors in replayed commands, which were expected to succeed. */
    public long unexpected() {
        return unexpected;
    }

    public void reset() {
        byCode.clear();
        total = 0;
        unexpected = 0;
    }

    /** Writes the error, which begins with its code, as the client's reply or as part of it. */
    public void write(Client client, RespWriter reply, String error) {
        count(error, client.is(ClientFlag.REPLAYS));
        listener.accept(client, error);
        reply.error(error);
    }

    /** For a caller whose replies go nowhere. It takes the place of the listener before. */
    public void listen(BiConsumer<Client, String> next) {
        listener = next;
    }

    private void count(String error, boolean replayed) {
        int space = error.indexOf(' ');
        String code = space < 0 || space > 32 ? "ERR" : error.substring(0, space);
        if (byCode.size() < MAX_CODES || byCode.containsKey(code)) {
            byCode.merge(code, 1L, Long::sum);
        }
        total++;
        unexpected += replayed ? 1 : 0;
    }
}
