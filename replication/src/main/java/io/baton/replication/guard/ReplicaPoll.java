package io.baton.replication.guard;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Cancellable;
import io.baton.platform.client.CommandResult;
import io.baton.protocol.Address;
import io.baton.protocol.Hosts;
import io.baton.protocol.peer.ServerCard;
import io.baton.replication.PeerCommands;
import io.baton.replication.ReplicationEnvironment;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks a restarted master's replicas, again and again, what they hold and whom they follow. */
final class ReplicaPoll {
    private static final Logger LOG = LoggerFactory.getLogger(ReplicaPoll.class);
    private static final int MAX_REPLICAS = 256;
    private static final long PAUSE_MILLIS = 200;

    /** Replicas ask to sync once a second. */
    private static final long CLAIM_LIFE_MILLIS = 3000;

    private final ReplicationEnvironment environment;
    private final ReplicaAssessor assessor;
    private final Runnable onChange;
    private final Map<Address, PolledReplica> replicas = new LinkedHashMap<>();

    ReplicaPoll(ReplicationEnvironment environment, ReplicaAssessor assessor, Runnable onChange) {
        this.environment = environment;
        this.assessor = assessor;
        this.onChange = onChange;
    }

    void include(Address replica) {
        if (replicas.size() < MAX_REPLICAS && !replicas.containsKey(replica)) {
            var polled = new PolledReplica(replica);
            replicas.put(replica, polled);
            polled.ask();
        }
    }

    /** Notes what a replica has said of itself unasked, which is used if it cannot be asked. Returns the finding so far. */
    Finding onClaim(Address replica, ServerCard claim) {
        include(replica);
        PolledReplica polled = replicas.get(replica);
        if (polled == null) {
            return Finding.SILENT;
        }
        polled.claim = claim;
        polled.claimedMillis = environment.now();
        if (claim.keepsHistory()) {
            polled.note(claim);
        }
        return polled.finding;
    }

    boolean found(Finding finding) {
        return with(finding).findAny().isPresent();
    }

    Stream<PolledReplica> with(Finding finding) {
        return replicas.values().stream().filter(polled -> polled.finding == finding);
    }

    /** Those that were found ahead, whatever has become of them. */
    Stream<PolledReplica> onceAhead() {
        return replicas.values().stream().filter(polled -> polled.cardWhenAhead != null);
    }

    void stop() {
        replicas.values().forEach(polled -> polled.next.cancel());
    }

    /** One replica, and the latest that is known of it. */
    final class PolledReplica {
        private final Address address;
        private Finding finding = Finding.UNKNOWN;
        private Cancellable next = Cancellable.NOTHING;
        private @Nullable ServerCard cardWhenAhead;
        private @Nullable ServerCard claim;
        private long claimedMillis;

        private PolledReplica(Address address) {
            this.address = address;
        }

        Address address() {
            return address;
        }

        Finding finding() {
            return finding;
        }

        /** Only for one that was found ahead. */
        ServerCard card() {
            return requireNonNull(cardWhenAhead);
        }

        private void ask() {
            next = PeerCommands.askForCard(environment, address, this::onAnswer);
        }

        private void onAnswer(CommandResult result) {
            ServerCard card = ServerCard.from(result.reply());
            note(card == null && environment.now() - claimedMillis < CLAIM_LIFE_MILLIS ? claim : card);
            next = environment.clock().schedule(PAUSE_MILLIS, this::ask);
            ServerCard.Following following = card == null ? null : card.following();
            if (finding == Finding.ELSEWHERE && following != null && Hosts.canBeDialed(following.master())) {
                include(following.master());
            }
            onChange.run();
        }

        private void note(@Nullable ServerCard card) {
            finding = card == null ? Finding.SILENT : assessor.assess(card);
            if (finding == Finding.AHEAD && cardWhenAhead == null) {
                LOG.warn(
                        "Replica {} holds data that this master lost in its restart. Serving no writes and no syncs, "
                                + "so that the sentinels promote a replica. To go on without that data, send "
                                + "REPLICAOF NO ONE.",
                        address);
            }
            // Its promotion, or a lost answer, does not bring the missing data here.
            if (finding == Finding.AHEAD || finding.losesNothing()) {
                cardWhenAhead = finding == Finding.AHEAD ? card : null;
            }
        }
    }
}
