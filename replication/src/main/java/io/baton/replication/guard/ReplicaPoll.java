package io.baton.replication.guard;

import io.baton.platform.Cancellable;
import io.baton.platform.client.CommandResult;
import io.baton.platform.client.LinkFailure;
import io.baton.protocol.Address;
import io.baton.protocol.peer.ServerReport;
import io.baton.protocol.peer.UpstreamReport;
import io.baton.replication.PeerCommands;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks a restarted master's replicas repeatedly whether they hold more data or follow another master. */
final class ReplicaPoll {
    private static final int MAX_REPLICAS = 256;
    private static final long PAUSE_MILLIS = 200;

    /** Redis's replicas ask to sync once a second. */
    private static final long CLAIM_LIFE_MILLIS = 3000;

    /** What is known of one replica. */
    enum Finding {
        UNASKED,
        /** It has nothing to lose by following this master. */
        HARMLESS,
        /** It holds keys that this master lacks. */
        AHEAD,
        /** It is a master, or follows another: a sign of a failover. */
        ELSEWHERE,
        NOT_RUNNING,
        /** It runs, but is loading or will not show its INFO. */
        NOT_REPORTING,
        UNREACHABLE
    }

    private final ReplicationEnvironment environment;
    private final Replication replication;
    private final StartupData startupData;
    private final Runnable onChange;
    private final Map<Address, PolledReplica> polledReplicas = new LinkedHashMap<>();

    ReplicaPoll(
            ReplicationEnvironment environment, Replication replication, StartupData startupData, Runnable onChange) {
        this.replication = replication;
        this.environment = environment;
        this.startupData = startupData;
        this.onChange = onChange;
    }

    void include(Address replica) {
        if (polledReplicas.size() < MAX_REPLICAS && !polledReplicas.containsKey(replica)) {
            var polled = new PolledReplica(replica);
            polledReplicas.put(replica, polled);
            polled.ask();
        }
    }

    /**
     * Notes the position in a replica's PSYNC, which is used if its INFO cannot be read. Returns the finding so far.
     */
    Finding onPsync(Address replica, String id, long offset) {
        include(replica);
        PolledReplica polled = polledReplicas.get(replica);
        if (polled == null) {
            return Finding.UNREACHABLE;
        }
        polled.claimsToBeAhead = startupData.isBehind(id, offset);
        polled.claimedMillis = environment.clock().monotonicMillis();
        return polled.finding;
    }

    boolean found(Finding... anyOf) {
        return polledReplicas.values().stream()
                .anyMatch(polled -> List.of(anyOf).contains(polled.finding));
    }

    /** The latest findings on the replicas that have been found ahead. */
    Set<Finding> ofThoseAhead() {
        return polledReplicas.values().stream()
                .filter(polled -> polled.wasAhead)
                .map(polled -> polled.finding)
                .collect(Collectors.toSet());
    }

    void stop() {
        polledReplicas.values().forEach(polled -> polled.next.cancel());
    }

    private final class PolledReplica {
        private static final Logger LOG = LoggerFactory.getLogger(ReplicaPoll.class);

        final Address address;
        Finding finding = Finding.UNASKED;
        Cancellable next = Cancellable.NOTHING;
        boolean wasAhead;
        boolean claimsToBeAhead;
        long claimedMillis;

        PolledReplica(Address address) {
            this.address = address;
        }

        void ask() {
            next = PeerCommands.askForInfo(environment, address, this::onAnswer);
        }

        void onAnswer(CommandResult result) {
            Finding now = judge(result);
            if (now == Finding.AHEAD && !wasAhead) {
                LOG.warn(
                        "Replica {} holds data that this master lost in its restart. Serving no writes and no syncs, "
                                + "so that the sentinels promote a replica. To go on without that data, send "
                                + "REPLICAOF NO ONE.",
                        address);
            }
            // Its promotion, or a lost answer, does not bring the missing data here.
            wasAhead = now == Finding.AHEAD || (wasAhead && now != Finding.HARMLESS);
            finding = now;
            if (finding != Finding.HARMLESS) {
                next = environment.clock().schedule(PAUSE_MILLIS, this::ask);
            }
            onChange.run();
        }

        private Finding judge(CommandResult result) {
            ServerReport info = ServerReport.from(result.reply());
            if (info != null && !info.data().isLoading()) {
                if (info.history().id().equals(replication.historyId())) {
                    return Finding.HARMLESS;
                }
                UpstreamReport upstream = info.upstream();
                if (upstream == null || upstream.isLinkUp()) {
                    return Finding.ELSEWHERE;
                }
                return startupData.isBehind(info) ? Finding.AHEAD : Finding.HARMLESS;
            }
            if (environment.clock().monotonicMillis() - claimedMillis < CLAIM_LIFE_MILLIS) {
                return claimsToBeAhead ? Finding.AHEAD : Finding.HARMLESS;
            }
            if (result instanceof LinkFailure failure) {
                return failure.wasRefused() ? Finding.NOT_RUNNING : Finding.UNREACHABLE;
            }
            return Finding.NOT_REPORTING;
        }
    }
}
