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
    private static final List<List<String>> READ =
            List.of(List.of("ROLE"), List.of("LLEN", Writes.KEY), List.of("LINDEX", Writes.KEY, "-1"));
    /** The length tells on which data the write found nothing to do. */
    private static final List<List<String>> WRITE_OF_NOTHING =
            List.of(List.of("LREM", Writes.KEY, "0", "absent"), List.of("LLEN", Writes.KEY));

    private final World world;
    private final Host server;
    private final SimulatedPlatform serverRun;
    private final SimulatedProcess process;
    private final Consumer<String> onHeld;
    private final boolean addsNothing;
    private RespClient connection;
    private boolean hasWrittenToWatchedMaster;
    private boolean wasRefused;

    /** {@code onHeld} gets each write that the server turns out to hold. */
    Client(World world, Host server, Consumer<String> onHeld) {
        this.world = world;
        this.server = server;
        this.onHeld = onHeld;
        serverRun = server.node().platform();
        addsNothing = world.setup().isDurable()
                && world.setup().has(Setup.Trait.IDLE_FIRST_SERVER)
                && server == world.servers().get(0);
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
        int choice = world.random().nextInt(addsNothing ? 2 : 7);
        Promise.Invocation sent = world.promise().invoke();
        if (choice == 0 || (wasRefused && choice > 1)) {
            send(on, READ, List.of(), replies -> onRead(sent, replies));
        } else if (choice == 1) {
            send(on, WRITE_OF_NOTHING, List.of(), replies -> onNothingWritten(sent, replies));
        } else {
            List<String> writes = choice == 2
                    ? world.writes().nextTransaction()
                    : List.of(world.writes().next());
            List<List<String>> pushes = writes.stream()
                    .map(write -> List.of("RPUSH", Writes.KEY, write))
                    .toList();
            send(on, pushes, writes, replies -> onWritten(sent, writes, replies));
        }
    }

    /** Several commands go as a transaction. The callback runs only if none was refused. */
    private void send(
            RespClient on, List<List<String>> commands, List<String> writes, Consumer<List<Reply>> onReplies) {
        wasRefused = false;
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
            } else if (reply instanceof Reply.Failure failure && failure.text().contains("was not applied")) {
                world.writes().onRefused(writes);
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

    private void onWritten(Promise.Invocation sent, List<String> writes, List<Reply> replies) {
        for (int i = 0; i < writes.size(); i++) {
            if (replies.get(i) instanceof Reply.Numeric length) {
                hasWrittenToWatchedMaster |= server.folder().saysThatSentinelsWatch();
                onHeld.accept(writes.get(i));
                world.writes().onAcknowledged(writes.get(i));
                world.promise().onAppended(sent, server, writes.get(i), (int) length.value());
                world.noteWriteOn(server);
            }
        }
    }

    private void onNothingWritten(Promise.Invocation sent, List<Reply> replies) {
        if (replies.get(0) instanceof Reply.Numeric && replies.get(1) instanceof Reply.Numeric length) {
            world.promise().onFreshLength(sent, server, (int) length.value());
            if (addsNothing) {
                world.noteWriteOn(server);
            }
        }
    }

    private void onRead(Promise.Invocation sent, List<Reply> replies) {
        if (replies.get(0) instanceof Reply.Array role && replies.get(1) instanceof Reply.Numeric length) {
            boolean isMaster = role.elements().get(0).equals(new Reply.Bulk("master"));
            if (isMaster && world.setup().has(Setup.Trait.FRESH_READS)) {
                world.promise().onFreshLength(sent, server, (int) length.value());
            }
            if (replies.get(2) instanceof Reply.Bulk last) {
                onHeld.accept(last.text());
                if (isMaster) {
                    world.promise().onShown(sent, last.text(), (int) length.value());
                }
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
