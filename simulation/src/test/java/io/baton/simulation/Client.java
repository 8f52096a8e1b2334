package io.baton.simulation;

import io.baton.platform.client.ConnectOptions;
import io.baton.platform.client.LinkFailure;
import io.baton.platform.client.RespClient;
import io.baton.platform.sim.SimulatedPlatform;
import io.baton.platform.sim.SimulatedProcess;
import io.baton.protocol.resp.Reply;
import java.util.List;
import java.util.function.Consumer;

/**
 * Keeps writing to one run of a server and reading from it, whatever its role. No partition cuts it off, so it also
 * reaches a master that the sentinels have replaced.
 */
final class Client implements RespClient.Listener {
    private static final int MAX_PAUSE_MILLIS = 250;
    private static final int TIMEOUT_MILLIS = 3000;
    private static final int MAX_REPLY_BYTES = 1 << 16;

    private final World world;
    private final Host server;
    private final SimulatedPlatform serverRun;
    private final SimulatedProcess process;
    private final Consumer<String> onHeld;
    private RespClient connection;
    private boolean hasWrittenToWatchedMaster;
    private boolean wasRefused;

    /** {@code onHeld} gets each write that the server turns out to hold. */
    Client(World world, Host server, Consumer<String> onHeld) {
        this.world = world;
        this.server = server;
        this.onHeld = onHeld;
        serverRun = server.node().platform();
        process = world.network().start("10.9.9.9");
    }

    void start() {
        afterPause(() -> {
            ConnectOptions options = ConnectOptions.of(TIMEOUT_MILLIS, MAX_REPLY_BYTES)
                    .withIdleTimeoutMillis(TIMEOUT_MILLIS)
                    .withAuth(world.serverPassword().stream().toList());
            hasWrittenToWatchedMaster = false;
            connection = RespClient.dial(process, process, server.address(), options, this);
        });
    }

    @Override
    public void onOpen() {
        act(connection);
    }

    @Override
    public void onLost(LinkFailure failure) {
        start();
    }

    private void act(RespClient on) {
        if (!on.isOpen()) {
            return;
        }
        int choice = world.random().nextInt(6);
        if (wasRefused || choice == 0) {
            wasRefused = false;
            List<List<String>> reads =
                    List.of(List.of("ROLE"), List.of("LLEN", Writes.KEY), List.of("LINDEX", Writes.KEY, "-1"));
            send(on, reads, this::onRead);
        } else {
            List<String> writes = choice == 1
                    ? world.writes().nextTransaction()
                    : List.of(world.writes().next());
            List<List<String>> pushes = writes.stream()
                    .map(write -> List.of("RPUSH", Writes.KEY, write))
                    .toList();
            send(on, pushes, replies -> onWritten(writes, replies));
        }
    }

    /** Several commands go as a transaction. The callback runs only if none was refused. */
    private void send(RespClient on, List<List<String>> commands, Consumer<List<Reply>> onReplies) {
        boolean isTransaction = commands.size() > 1;
        if (isTransaction) {
            on.sendSoon(List.of("MULTI"), result -> {});
            commands.forEach(command -> on.sendSoon(command, result -> noteRefusal(result.reply())));
        }
        on.send(isTransaction ? List.of("EXEC") : commands.get(0), result -> {
            Reply reply = result.reply();
            noteRefusal(reply);
            if (reply instanceof Reply.Array replies) {
                onReplies.accept(replies.elements());
            } else if (reply instanceof Reply.Numeric) {
                onReplies.accept(List.of(reply));
            }
            afterPause(() -> act(on));
        });
    }

    private void noteRefusal(Reply reply) {
        if (reply instanceof Reply.Failure failure) {
            wasRefused = true;
            if (failure.text().startsWith("NOAUTH") && connection.isOpen()) {
                connection.close();
                start();
            } else if (failure.text().startsWith("READONLY") && hasWrittenToWatchedMaster) {
                world.journal().broke(Rule.DEMOTION_DISCONNECTS_CLIENTS, server + " answers its client with READONLY");
            }
        }
    }

    private void onWritten(List<String> writes, List<Reply> replies) {
        for (int i = 0; i < writes.size(); i++) {
            if (replies.get(i) instanceof Reply.Numeric length) {
                hasWrittenToWatchedMaster |= server.folder().saysThatSentinelsWatch();
                onHeld.accept(writes.get(i));
                world.writes().onAcknowledged(writes.get(i), (int) length.value() - 1);
                world.noteWriteOn(server);
            }
        }
    }

    private void onRead(List<Reply> replies) {
        if (replies.get(0) instanceof Reply.Array role
                && replies.get(1) instanceof Reply.Numeric length
                && replies.get(2) instanceof Reply.Bulk last) {
            onHeld.accept(last.text());
            if (role.elements().get(0).equals(new Reply.Bulk("master"))) {
                world.writes().onShownByMaster(last.text(), (int) length.value() - 1);
            }
        }
    }

    /** A client that was refused is in less of a hurry. */
    private void afterPause(Runnable next) {
        process.schedule(1 + world.random().nextInt(wasRefused ? 4 * MAX_PAUSE_MILLIS : MAX_PAUSE_MILLIS), () -> {
            if (serverRun.isAlive()) {
                next.run();
            }
        });
    }
}
