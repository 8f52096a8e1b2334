package io.baton.server.replication;

import io.baton.protocol.peer.Hello;
import io.baton.protocol.peer.ServerReport;
import io.baton.replication.ReplicaHandshake;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.ReplicationSettings;
import io.baton.replication.RoleCause;
import io.baton.replication.WriteVerdict;
import io.baton.replication.guard.GuardState;
import io.baton.replication.guard.Guards;
import io.baton.server.client.ClientSlot;
import io.baton.server.command.Command;
import io.baton.server.command.Gate;
import io.baton.server.command.ReplayOptions;
import io.baton.server.config.ConfigException;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import io.baton.server.node.Phase;
import java.util.List;
import java.util.Optional;

/**
 * Makes a data server a master or a replica, with its guards and durable mode. It is listed after the dump and the
 * append-only file, because it starts from the data that they load.
 */
public final class ReplicationFeature implements Feature {

    private static final String DEMOTED =
            "UNBLOCKED force unblock from blocking operation, instance state changed (master -> replica?)";

    private final ReplicationContext server;
    private final ReplicationSettings settings;

    private final RoleChanges roleChanges;
    private final Replication replication;
    private final Guards guards;
    private final ClientSlot<ReplicaHandshake> handshakes;
    private final DurableFeature durable;
    private final ShutdownCatchUp shutdown;
    private long keysAtStart;

    /** Throws {@link ConfigException} if the state file cannot be read. */
    public ReplicationFeature(ReplicationContext server) {
        this.server = server;
        settings = new ConfiguredSettings(server.config());
        roleChanges = new RoleChanges(server);
        var dataNode = new DataNodeAdapter(server, this::replication, this::onRoleChanged);
        var environment =
                new ReplicationEnvironment(server.loop(), server.dialer(), server.random(), settings, dataNode);
        var stateFile = new GuardStateFile(server.config(), server.loop(), server.disk());
        GuardState saved = stateFile.read().orElseGet(() -> GuardState.unwatched(environment.randomId()));
        replication = new Replication(
                environment, server.config().get(ReplicationOptions.REPLICAOF).orElse(null));
        guards = new Guards(
                environment, replication, new GuardedNodeAdapter(server, stateFile, this::onFolderCopied), saved);
        handshakes = server.clients().newSlot(ReplicaHandshake.class);
        durable = new DurableFeature(server, environment, replication, guards, handshakes);
        shutdown = new ShutdownCatchUp(server, environment, replication, guards);
        server.role().setReplica(!replication.isMaster());
        server.loop().resources().add(replication::releaseMemory);
    }

    @Override
    public void install(Extensions node) {
        server.storage().onFsync(replication::onFsync);
        replication.setSyncConsent(guards.syncConsent());
        server.storage().recordHistory(() -> replication.isRecording() ? replication.history() : null);

        server.config().onChange(ReplayOptions.ERROR_BEHAVIOR, replication::retryNow);
        installCommands(node);
        var gates = new RoleGates(server.config(), replication, guards);
        node.addGate(Gate.Stage.ROLE, gates::refuseForRole);
        node.addGate(Gate.Stage.STALE, gates::refuseIfStale);
        var stream = new StreamSink(replication, this::holdsWrites);
        node.addEffectSink(stream);
        node.addEffectSink(new OwnChanges(server.config(), replication, server.replayer()));
        node.addReplyBarrier(stream);
        node.addReplyBarrier(roleChanges);
        ReplicationInfo.install(node, settings, replication, guards);

        node.addInfo(Info.Section.PERSISTENCE, fields -> fields.add(ServerReport.KEYS_AT_START, keysAtStart));
        node.at(Phase.RECOVER, () -> {
            keysAtStart = server.keyspace().keyCount();
            replication.start(server.storage().loadedHistory(), keysAtStart == 0);
        });
        durable.install(node);
        node.at(Phase.RECOVER, () -> guards.start(server.storage().unrecordedBytes()));
        shutdown.install(node);
    }

    private void installCommands(Extensions node) {
        var sentinels = new SentinelClients(server.clients());
        List<Command> roleCommands = new RoleCommands(replication, guards, server.effects(), sentinels).commands();
        node.addCommands(roleCommands);
        node.addCommands(new SyncCommands(server, replication, guards, durable.durability(), handshakes).commands());
        var waits = new WaitCommands(server.clients(), replication, server.storage());
        node.addCommands(waits.commands());
        node.observeCalls(waits);
        node.addDebugAction(
                "CHANGE-REPL-ID",
                "Starts a new history, so that no replica can resume.",
                call -> replication.disownHistory());

        node.addInbox(
                Hello.CHANNEL, new HelloInbox(guards, server.effects(), server.permissions(), roleCommands, sentinels));
        // A hold on writes ends on what the sentinels say, and their pings queue behind their hellos.
        node.exemptFromPause(call -> (holdsWrites() || !replication.isMaster()) && HelloInbox.isHello(call));
    }

    private Replication replication() {
        return replication;
    }

    private void onFolderCopied() {
        durable.durability().onFolderCopied();
    }

    private boolean holdsWrites() {
        return guards.holdsWrites() || durable.durability().judgeWrite() == WriteVerdict.HOLD;
    }

    private void onRoleChanged(RoleCause cause) {
        boolean wasReplica = server.role().isReplica();
        server.role().setReplica(!replication.isMaster());
        server.config().set(ReplicationOptions.REPLICAOF, Optional.ofNullable(replication.master()));
        durable.onRoleChanged();
        if (!replication.isMaster()) {
            server.clients().disconnectBlocked(DEMOTED);
        }
        if (guards.isWatched() || cause == RoleCause.SENTINEL) {
            roleChanges.carryOut(replication.master(), wasReplica, cause);
        }
        guards.onRoleChanged();
    }
}
