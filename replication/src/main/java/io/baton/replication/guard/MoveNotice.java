package io.baton.replication.guard;

import io.baton.platform.Cancellable;
import io.baton.protocol.Address;
import io.baton.protocol.peer.ServerCard;
import io.baton.replication.PeerCommands;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.ReplicationSettings;
import io.baton.replication.SyncPolicy;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Tells the servers that this one remembers that it has a new address, until a sentinel has found it there. It cannot
 * tell the sentinels themselves, whose password it does not have.
 */
final class MoveNotice {
    private static final long FIRST_PAUSE_MILLIS = 250;
    private static final long LONGEST_PAUSE_MILLIS = 5000;

    private final ReplicationEnvironment environment;
    private final Replication replication;
    private final KnownGroup knownGroup;
    private final List<Cancellable> pending = new ArrayList<>();
    private final Set<Address> peers = new LinkedHashSet<>();
    private boolean isOver;

    MoveNotice(ReplicationEnvironment environment, Replication replication, KnownGroup knownGroup) {
        this.environment = environment;
        this.replication = replication;
        this.knownGroup = knownGroup;
        peers.addAll(knownGroup.replicas());
        peers.addAll(knownGroup.state().memory().masters());
    }

    void start() {
        // A master that no sentinel has named, or a replica of one that it never knew, was taken out on purpose.
        Address master = replication.master();
        boolean isInGroup = master == null ? knownGroup.isNamed() : peers.contains(master);
        if (!isOver && (isInGroup || isMember())) {
            send(FIRST_PAUSE_MILLIS);
        }
    }

    /** A sentinel has found this server, or somebody has given it a role. */
    void stop() {
        isOver = true;
        cancelPending();
    }

    private void send(long pauseMillis) {
        cancelPending();
        // A master that has given up waiting takes writes of its own, which its old group must not come to erase.
        if (replication.isMaster() && knownGroup.areSentinelsRetired() && !isMember()) {
            return;
        }
        SyncPolicy durable = replication.syncPolicy();
        peers.addAll(durable == null ? List.of() : durable.memberAddresses());
        List<String> command = notice();
        peers.forEach(peer -> pending.add(PeerCommands.ask(environment, peer, command, result -> {})));
        pending.add(environment
                .clock()
                .schedule(pauseMillis, () -> send(Math.min(LONGEST_PAUSE_MILLIS, 2 * pauseMillis))));
    }

    private List<String> notice() {
        ReplicationSettings settings = environment.settings();
        List<String> words =
                new ArrayList<>(List.of("REPLCONF", "listening-port", Integer.toString(settings.announcedPort())));
        if (!settings.announcedHost().isEmpty()) {
            words.addAll(List.of("ip-address", settings.announcedHost()));
        }
        words.addAll(List.of(ServerCard.MOVE_OPTION, replication.ownCard().encode()));
        return words;
    }

    private boolean isMember() {
        SyncPolicy durable = replication.syncPolicy();
        return durable != null && durable.isEstablished();
    }

    private void cancelPending() {
        pending.forEach(Cancellable::cancel);
        pending.clear();
    }
}
