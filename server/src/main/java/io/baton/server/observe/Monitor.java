package io.baton.server.observe;

import static io.baton.server.command.CommandFlag.ADMIN;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.MAY_REPLICATE;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.SKIP_MONITOR;
import static io.baton.server.command.CommandFlag.STALE;
import static io.baton.server.command.CommandFlag.WRITE;

import io.baton.platform.Clock;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.protocol.resp.Words;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.command.Call;
import io.baton.server.command.CallObserver;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.Gate;
import io.baton.server.config.Config;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** {@code MONITOR}: shows every command but the administrative ones to the clients that ask. */
public final class Monitor implements CallObserver, Gate {
    private static final int PIECE_LENGTH = 16 * 1024;

    private final Clock clock;
    private final Config config;
    private final Set<Client> watchers = new LinkedHashSet<>();

    public Monitor(Config config, Clock clock) {
        this.clock = clock;
        this.config = config;
    }

    void stopWatching(Client client) {
        watchers.remove(client);
        client.set(ClientFlag.MONITOR, false);
    }

    public List<Command> commands() {
        return List.of(Command.named("monitor")
                .summary("Streams the commands that the node runs.")
                .in(CommandFamily.SERVER, "1.0.0")
                .arity(1)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .runs(this::monitor));
    }

    /** A script is shown before the commands that it calls. */
    @Override
    public void beforeCall(Call call) {
        if (call.has(SKIP_MONITOR)) {
            show(call);
        }
    }

    @Override
    public void afterCall(Call call) {
        if (!call.has(SKIP_MONITOR)) {
            show(call);
        }
    }

    /** A monitoring client may not touch the data: it could not tell its replies from what it is shown. */
    @Override
    public @Nullable String refusal(Call call) {
        return call.has(WRITE) || call.has(READONLY) || call.has(MAY_REPLICATE)
                ? "ERR Replica can't interact with the keyspace"
                : null;
    }

    private void monitor(Call call) {
        if (!call.mayBlock()) {
            throw CommandException.error("MONITOR isn't allowed for DENY BLOCKING client");
        }
        if (watchers.add(call.client())) {
            call.client().set(ClientFlag.MONITOR, true);
            call.reply().ok();
        }
    }

    private void show(Call call) {
        if (watchers.isEmpty() || call.has(ADMIN)) {
            return;
        }
        long nowMicros = clock.wallMicros();
        var line = new StringBuilder(String.format(
                Locale.ROOT,
                "+%d.%06d [%d %s]",
                nowMicros / 1_000_000,
                nowMicros % 1_000_000,
                call.client().database(),
                call.client().is(ClientFlag.IN_SCRIPT) ? "lua" : call.client().describeRemote()));
        List<RespWriter> outputs = watchers.stream().map(Client::beginMessage).toList();
        for (Bytes word : Redaction.wordsOf(call, config)) {
            line.append(" \"");
            word.inPieces(piece -> sendIfLong(Words.escape(piece, line), outputs));
            line.append('"');
        }
        send(line.append("\r\n"), outputs);
        watchers.forEach(Client::endMessage);
    }

    /** A long line leaves in pieces, for the heap may have no room for all of it. */
    private static void sendIfLong(StringBuilder text, List<RespWriter> outputs) {
        if (text.length() >= PIECE_LENGTH) {
            send(text, outputs);
        }
    }

    private static void send(StringBuilder text, List<RespWriter> outputs) {
        Bytes piece = Bytes.of(text.toString());
        outputs.forEach(output -> output.raw(piece));
        text.setLength(0);
    }
}
