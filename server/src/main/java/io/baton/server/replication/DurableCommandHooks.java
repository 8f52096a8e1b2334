package io.baton.server.replication;

import io.baton.protocol.Bytes;
import io.baton.replication.Replication;
import io.baton.replication.WriteVerdict;
import io.baton.replication.durable.Durability;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.ReplyConfirmations;
import io.baton.server.client.ReplyExposure;
import io.baton.server.command.Call;
import io.baton.server.command.CallObserver;
import io.baton.server.command.CallStack;
import io.baton.server.command.Command;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.EffectSink;
import io.baton.server.command.Gate;
import io.baton.server.config.Config;
import io.baton.server.config.Setting;
import io.baton.server.node.Extensions;
import org.jspecify.annotations.Nullable;

/**
 * Lets durable mode refuse writes, hear of them, and hold the replies that reveal them. It is installed when the mode
 * is first switched on, so that other servers do not pay for it.
 */
final class DurableCommandHooks implements CallObserver, EffectSink {
    private static final String NO_MAJORITY =
            "NOMAJORITY This master has no majority of the members. The write was not applied.";

    private static final String BEHIND = "FENCED This master lacks writes that a member has, and waits for a failover.";

    private final Setting<Boolean> syncsReads;
    private final CallStack stack;
    private final Replication replication;
    private final Durability durability;
    private final ReplyConfirmations confirmations;
    private boolean isInWritingScript;

    DurableCommandHooks(
            Config config,
            CallStack stack,
            Replication replication,
            Durability durability,
            ReplyConfirmations confirmations) {
        syncsReads = config.setting(ReplicationOptions.SYNC_READS);
        this.stack = stack;
        this.replication = replication;
        this.durability = durability;
        this.confirmations = confirmations;
    }

    void install(Extensions node) {
        node.addGate(Gate.Stage.DURABILITY, this::refuse);
        node.observeCalls(this);
        // After the stream's sink, whose offset this one reads.
        node.addEffectSink(this);
        node.afterEachBatch(this::endBatch);
    }

    /** A blocked command is answered later, so its exposure is noted before it runs. */
    @Override
    public void beforeCall(Call call) {
        ReplyExposure exposure = isListening() ? exposureOf(call) : null;
        if (exposure != null) {
            confirmations.expose(call.client(), exposure);
        }
    }

    @Override
    public boolean isListening() {
        return durability.isOn() && replication.isMaster();
    }

    @Override
    public boolean carriesMessages() {
        return false;
    }

    @Override
    public void append(int database, Bytes command) {
        durability.onWrite();
    }

    private void endBatch() {
        // Replies also leave when a script is set aside, which is in the middle of its transaction.
        if (stack.isIdle()) {
            durability.endBatch();
        }
    }

    private @Nullable String refuse(Call call) {
        if (!durability.isOn()) {
            return null;
        }
        if (!call.has(CommandFlag.WRITE)) {
            return call.has(CommandFlag.HEALTH_CHECK) && durability.isBehind() ? BEHIND : null;
        }
        if (!replication.isMaster()) {
            // A write of its own would be on the next master without any majority having seen it.
            return RoleGates.READ_ONLY;
        }
        return durability.judgeWrite() == WriteVerdict.REFUSE ? NO_MAJORITY : null;
    }

    /** A script or transaction is exposed by the commands that run within it. */
    private @Nullable ReplyExposure exposureOf(Call call) {
        Command command = call.command();
        if (!call.client().is(ClientFlag.IN_SCRIPT)) {
            // What a script that may write has read can be why it wrote nothing.
            isInWritingScript = call.has(CommandFlag.MAY_REPLICATE) || call.has(CommandFlag.WRITE);
        }
        ReplyExposure read = isInWritingScript || syncsReads.get() ? ReplyExposure.FRESH_READ : ReplyExposure.READ;
        if (command.has(CommandFlag.WRITE)) {
            return ReplyExposure.WRITE;
        }
        if (command.has(CommandFlag.READONLY)) {
            return command.has(CommandFlag.MAY_REPLICATE) ? ReplyExposure.WRITE : read;
        }
        return switch (command.name()) {
            case "exec" -> call.client().is(ClientFlag.WATCHED_KEY_CHANGED) ? ReplyExposure.FRESH_READ : null;
            case "fcall", "fcall_ro", "function|list", "function|dump" -> read;
            default -> null;
        };
    }
}
