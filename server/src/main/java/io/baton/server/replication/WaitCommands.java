package io.baton.server.replication;

import static io.baton.server.command.CommandFlag.NOSCRIPT;

import io.baton.platform.Cancellable;
import io.baton.protocol.resp.RespWriter;
import io.baton.replication.Replication;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.ClientSlot;
import io.baton.server.client.ClientWait;
import io.baton.server.client.Clients;
import io.baton.server.command.AclCategory;
import io.baton.server.command.Call;
import io.baton.server.command.CallObserver;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.Timeouts;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Runs {@code WAIT} and {@code WAITAOF}, which block until a client's writes are on replicas or on disks. */
final class WaitCommands implements CallObserver {
    private static final String NO_FILE = "ERR WAITAOF cannot be used when numlocal is set but appendonly is disabled.";

    /** The stream's offset after a client's last command. */
    private static final class Progress {
        long offset;
    }

    private final Replication replication;
    private final ReplicationStorage storage;
    private final ClientSlot<Progress> progress;

    WaitCommands(Clients clients, Replication replication, ReplicationStorage storage) {
        this.replication = replication;
        this.storage = storage;
        progress = clients.newSlot(Progress.class);
    }

    List<Command> commands() {
        return List.of(
                Command.named("wait")
                        .summary("Waits until replicas have the client's writes.")
                        .in(CommandFamily.GENERIC, "3.0.0")
                        .syntax("numreplicas:int timeout:int")
                        .arity(3)
                        .flags(NOSCRIPT)
                        .categories(AclCategory.CONNECTION)
                        .tips("request_policy:all_shards", "response_policy:agg_min")
                        .runs(this::waitForReplicas),
                Command.named("waitaof")
                        .summary("Waits until the client's writes are on disk, here and on replicas.")
                        .in(CommandFamily.GENERIC, "7.2.0")
                        .syntax("numlocal:int numreplicas:int timeout:int")
                        .arity(4)
                        .flags(NOSCRIPT)
                        .categories(AclCategory.CONNECTION)
                        .tips("request_policy:all_shards", "response_policy:agg_min")
                        .runs(this::waitForDisks));
    }

    @Override
    public void afterCall(Call call) {
        Client client = call.client();
        // What a blocked command writes when it is served is not known yet.
        boolean writesLater = client.is(ClientFlag.BLOCKED) && call.has(CommandFlag.WRITE);
        progress.getOrCreate(client, Progress::new).offset = writesLater ? Long.MAX_VALUE : replication.offset();
    }

    private void waitForReplicas(Call call) {
        if (!replication.isMaster()) {
            throw CommandException.error("WAIT cannot be used with replica instances. Please also note that since "
                    + "Redis 4.0 if a replica is configured to be writable (which is not the default) writes to "
                    + "replicas are just local and are not propagated.");
        }
        long wanted = call.integer(1);
        long offset = offsetOf(call.client());
        await(
                call,
                Timeouts.inMillis(call, 2),
                () -> replication.countAcknowledged(offset, false) >= wanted,
                reply -> reply.integer(replication.countAcknowledged(offset, false)));
    }

    private void waitForDisks(Call call) {
        boolean wantsLocal = call.integer(1, 0, 1) == 1;
        long wanted = call.count(2);
        long timeoutMillis = Timeouts.inMillis(call, 3);
        if (!replication.isMaster()) {
            throw CommandException.error("WAITAOF cannot be used with replica instances. Please also note that "
                    + "writes to replicas are just local and are not propagated.");
        }
        BooleanSupplier isHopeless = () -> wantsLocal && !storage.hasAppendOnlyFile();
        if (isHopeless.getAsBoolean()) {
            throw new CommandException(NO_FILE);
        }
        long offset = offsetOf(call.client());
        BooleanSupplier onLocalDisk = storage.fsyncOfWritesSoFar();
        await(
                call,
                timeoutMillis,
                () -> isHopeless.getAsBoolean()
                        || ((!wantsLocal || onLocalDisk.getAsBoolean())
                                && replication.countAcknowledged(offset, true) >= wanted),
                reply -> {
                    if (isHopeless.getAsBoolean()) {
                        reply.error(NO_FILE);
                    } else {
                        reply.array(2)
                                .integer(onLocalDisk.getAsBoolean())
                                .integer(replication.countAcknowledged(offset, true));
                    }
                });
    }

    private void await(Call call, long timeoutMillis, BooleanSupplier condition, Consumer<RespWriter> answer) {
        if (condition.getAsBoolean() || !call.mayBlock()) {
            answer.accept(call.reply());
            return;
        }
        Client client = call.client();
        Cancellable waiting = replication.await(condition, client::timeOut);
        ClientWait wait = new ClientWait() {
            @Override
            public void timeOut(RespWriter reply) {
                answer.accept(reply);
            }

            @Override
            public void end() {
                waiting.cancel();
            }
        };
        client.block(wait, timeoutMillis);
    }

    private long offsetOf(Client client) {
        return Math.min(progress.getOrCreate(client, Progress::new).offset, replication.offset());
    }
}
