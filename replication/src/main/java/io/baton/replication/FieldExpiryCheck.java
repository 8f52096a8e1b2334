package io.baton.replication;

import io.baton.platform.client.CommandResult;
import io.baton.protocol.Bytes;
import io.baton.protocol.peer.ServerReport;
import java.util.HashSet;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the expiry times of hash fields from replicas that would drop them, and would then serve those fields for ever. */
public final class FieldExpiryCheck {
    private static final Logger LOG = LoggerFactory.getLogger(FieldExpiryCheck.class);
    private static final long WARNING_PERIOD_MILLIS = 60_000;
    private static final long ASKING_PERIOD_MILLIS = 1000;

    private final ReplicationEnvironment environment;
    private final ConnectedReplicas replicas;
    /** They get nothing until they have answered, and are judged then. */
    private final Set<ConnectedReplica> waiting = new HashSet<>();

    private long lastUseOffset = -1;
    private long askAgainAtMillis = Long.MIN_VALUE;
    private long quietUntilMillis = Long.MIN_VALUE;

    FieldExpiryCheck(ReplicationEnvironment environment, ConnectedReplicas replicas) {
        this.environment = environment;
        this.replicas = replicas;
    }

    /**
     * To call before a field gets an expiry time. Throws a {@link RefusedException} if a replica would drop it. A replayed
     * write cannot be refused, so such a replica is cut off instead.
     */
    public void beforeUse(boolean isReplayed) {
        for (ConnectedReplica replica : replicas.all()) {
            if (keeps(replica) || waiting.contains(replica)) {
                continue;
            }
            if (!isReplayed) {
                askAgainIfDue();
                throw new RefusedException("ERR " + objectionTo(replica));
            }
            turnAway(replica);
        }
        lastUseOffset = replicas.history().offset();
    }

    /** Whether a replica that has the stream up to this offset would meet, or would hold, an expiring field. */
    boolean isInUseSince(long offset) {
        return offset <= lastUseOffset || environment.node().hasExpiringFields();
    }

    void onSnapshotStarted() {
        if (environment.node().hasExpiringFields()) {
            lastUseOffset = replicas.history().offset();
        }
    }

    /** Starts to find out about a new replica, and goes on with its sync as soon as the answer is known or not needed. */
    void admit(ConnectedReplica replica, long offset, Runnable sync) {
        if (!isInDoubt(replica)) {
            proceed(replica, sync);
        } else if (isInUseSince(offset)) {
            waiting.add(replica);
            ask(replica, () -> {
                waiting.remove(replica);
                if (replicas.all().contains(replica)) {
                    proceed(replica, sync);
                }
            });
        } else {
            ask(replica, () -> {});
            proceed(replica, sync);
        }
    }

    boolean keeps(ConnectedReplica replica) {
        return switch (replica.handshake().fieldExpiry()) {
            case AS_REDIS, AS_VALKEY -> true;
            case NONE -> false;
            case UNKNOWN -> environment.settings().trustsReplicasWithFieldExpiry();
        };
    }

    private boolean isInDoubt(ConnectedReplica replica) {
        return !keeps(replica) && replica.handshake().fieldExpiry() == FieldExpirySupport.UNKNOWN;
    }

    private void ask(ConnectedReplica replica, Runnable then) {
        PeerCommands.askForInfo(environment, replica.status().address(), result -> {
            replica.handshake().learn(supportShownBy(result));
            then.run();
        });
    }

    /** A replica may have been busy when it linked, or the password may have been set since. */
    private void askAgainIfDue() {
        if (environment.now() >= askAgainAtMillis) {
            askAgainAtMillis = environment.now() + ASKING_PERIOD_MILLIS;
            replicas.all().stream().filter(this::isInDoubt).forEach(replica -> ask(replica, () -> {}));
        }
    }

    private void proceed(ConnectedReplica replica, Runnable sync) {
        if (keeps(replica) || !environment.node().hasExpiringFields()) {
            sync.run();
        } else {
            // After this error a replica waits and asks again, which costs no snapshot.
            replica.send(Bytes.of("-NOMASTERLINK " + objectionTo(replica) + "\r\n"));
            turnAway(replica);
        }
    }

    private void turnAway(ConnectedReplica replica) {
        if (environment.now() >= quietUntilMillis) {
            quietUntilMillis = environment.now() + WARNING_PERIOD_MILLIS;
            LOG.warn("{}. It gets no data while a field has one.", objectionTo(replica));
        }
        replica.disconnect();
    }

    /** Behind a tunnel or a mapped port, the address that a replica gives may lead to another server, even to this one. */
    private static FieldExpirySupport supportShownBy(CommandResult result) {
        ServerReport report = ServerReport.from(result.reply());
        String version = ServerReport.versionIn(result.reply());
        if (report == null || report.isMaster() || version.isEmpty()) {
            return FieldExpirySupport.UNKNOWN;
        }
        FieldExpirySupport support = FieldExpirySupport.ofRedis(version);
        // A Baton that keeps these times says so in its handshake, so this one is not the replica.
        return support != FieldExpirySupport.NONE && !report.nodeId().isEmpty() ? FieldExpirySupport.UNKNOWN : support;
    }

    private static String objectionTo(ConnectedReplica replica) {
        return replica.handshake().fieldExpiry() == FieldExpirySupport.NONE
                ? "The replica " + replica + " is too old to keep the expiry times of hash fields"
                : "The replica " + replica
                        + " has not shown that it keeps the expiry times of hash fields. If it is Redis 7.4 or later, set replica-field-expiry to trust";
    }
}
