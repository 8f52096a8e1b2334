package io.baton.replication.guard;

import io.baton.platform.Cancellable;
import io.baton.protocol.Address;
import io.baton.protocol.resp.Reply;
import io.baton.replication.Inquiry;
import io.baton.replication.PeerInfo;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A restarted master asks its replicas, again and again, whether they know something that it does not. */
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
        RETICENT,
        UNREACHABLE
    }

    private final ReplicationEnvironment environment;
    private final Replication replication;
    private final Origin origin;
    private final Runnable onChange;
    private final Map<Address, Subject> subjects = new LinkedHashMap<>();

    ReplicaPoll(ReplicationEnvironment environment, Replication replication, Origin origin, Runnable onChange) {
        this.replication = replication;
        this.environment = environment;
        this.origin = origin;
        this.onChange = onChange;
    }

    void include(Address replica) {
        if (subjects.size() < MAX_REPLICAS && !subjects.containsKey(replica)) {
            var subject = new Subject(replica);
            subjects.put(replica, subject);
            subject.ask();
        }
    }

    /** Notes where a replica says that it stands, which must do if it cannot be asked. Returns the finding so far. */
    Finding onPsync(Address replica, String id, long offset) {
        include(replica);
        Subject subject = subjects.get(replica);
        if (subject == null) {
            return Finding.UNREACHABLE;
        }
        subject.claimsToBeAhead = origin.isBehind(id, offset);
        subject.claimedMillis = environment.clock().monotonicMillis();
        return subject.finding;
    }

    boolean found(Finding... anyOf) {
        return subjects.values().stream().anyMatch(subject -> List.of(anyOf).contains(subject.finding));
    }

    /** The latest findings on the replicas that have been found ahead. */
    Set<Finding> ofThoseAhead() {
        return subjects.values().stream()
                .filter(subject -> subject.wasAhead)
                .map(subject -> subject.finding)
                .collect(Collectors.toSet());
    }

    void stop() {
        subjects.values().forEach(subject -> subject.next.cancel());
    }

    private final class Subject {
        private static final Logger LOG = LoggerFactory.getLogger(ReplicaPoll.class);

        final Address address;
        Finding finding = Finding.UNASKED;
        Cancellable next = Cancellable.NOTHING;
        boolean wasAhead;
        boolean claimsToBeAhead;
        long claimedMillis;

        Subject(Address address) {
            this.address = address;
        }

        void ask() {
            next = new Inquiry(environment, address, PeerInfo.COMMAND, this::onAnswer);
        }

        void onAnswer(Reply reply) {
            Finding now = judge(reply);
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

        private Finding judge(Reply reply) {
            PeerInfo info = PeerInfo.from(reply);
            if (info != null && !info.isLoading()) {
                if (info.hasHistory(replication.historyId())) {
                    return Finding.HARMLESS;
                }
                if (info.isMaster() || info.followsAMaster()) {
                    return Finding.ELSEWHERE;
                }
                return origin.isBehind(info) ? Finding.AHEAD : Finding.HARMLESS;
            }
            if (environment.clock().monotonicMillis() - claimedMillis < CLAIM_LIFE_MILLIS) {
                return claimsToBeAhead ? Finding.AHEAD : Finding.HARMLESS;
            }
            if (reply instanceof Reply.Failure failure && failure.text().startsWith(Inquiry.NO_LINK)) {
                return reply.equals(Inquiry.REFUSED) ? Finding.NOT_RUNNING : Finding.UNREACHABLE;
            }
            return Finding.RETICENT;
        }
    }
}
