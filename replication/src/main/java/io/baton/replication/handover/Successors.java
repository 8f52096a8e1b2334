package io.baton.replication.handover;

import io.baton.platform.Cancellable;
import io.baton.platform.client.CommandResult;
import io.baton.platform.client.LinkFailure;
import io.baton.protocol.Address;
import io.baton.protocol.peer.ReplicaStatus;
import io.baton.protocol.peer.ServerCard;
import io.baton.protocol.peer.ServerReport;
import io.baton.replication.PeerCommands;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What a master that hands over knows of the replicas that could replace it. It keeps asking each for its report. */
final class Successors {
    private static final long POLL_MILLIS = 200;

    /** A replica that was promoted has left too, and the sentinel needs a moment to demote this server. */
    private static final long DEPARTURE_GRACE_MILLIS = 2_000;

    private static final int MAX_CANDIDATES = 256;

    private final ReplicationEnvironment environment;
    private final Replication replication;
    private final long lastWriteOffset;
    private final Map<Address, Candidate> candidates = new LinkedHashMap<>();

    /** The master's writes must be held from now on. */
    Successors(ReplicationEnvironment environment, Replication replication) {
        this.environment = environment;
        this.replication = replication;
        lastWriteOffset = replication.offset();
    }

    /** Takes in the state of the links, and asks for the reports that are due. */
    void review() {
        candidates.values().forEach(candidate -> candidate.link = null);
        for (ReplicaStatus replica : replication.replicas()) {
            // One without a port is a tool that reads the stream, not a server.
            Address address = replica.address();
            if (address.port() > 0 && (candidates.size() < MAX_CANDIDATES || candidates.containsKey(address))) {
                Candidate candidate = candidates.computeIfAbsent(address, Candidate::new);
                candidate.link = replica;
                candidate.linkedMillis = now();
            }
        }
        candidates.values().forEach(Candidate::pollIfDue);
    }

    void stop() {
        candidates.values().forEach(Candidate::stopPolling);
    }

    /** Whether any replica may still take over, or has. */
    boolean isAnyLeft() {
        return candidates.values().stream().anyMatch(Candidate::isInTheRunning);
    }

    /** Whether a replica has been made a master, so that promoting another would make two. */
    boolean isAnyPromoted() {
        return candidates.values().stream().anyMatch(Candidate::isPromoted);
    }

    /** Whether a report is still to come that may change the choice. */
    boolean isReportDue() {
        return candidates.values().stream().anyMatch(candidate -> candidate.answer == null);
    }

    /** The replicas that were connected at some time, and have not become masters. */
    List<Address> addresses() {
        return candidates.values().stream()
                .filter(candidate -> !candidate.isPromoted())
                .map(Candidate::address)
                .toList();
    }

    boolean allHaveCaughtUp() {
        return candidates.values().stream().allMatch(candidate -> candidate.link == null || candidate.hasEverything());
    }

    /** The replicas that have every write and are not known to have priority 0, best first. */
    List<Candidate> complete() {
        return candidates.values().stream()
                .filter(candidate -> candidate.hasEverything() && !candidate.isBarred())
                .sorted(Comparator.comparingLong(
                        candidate -> candidate.priority().orElse(Long.MAX_VALUE)))
                .toList();
    }

    private long now() {
        return environment.clock().monotonicMillis();
    }

    /** A replica that has been connected at some time in this handover. */
    final class Candidate {
        private final Address address;
        private @Nullable ReplicaStatus link;
        private long linkedMillis;
        private @Nullable Cancellable question;
        private long nextPollMillis;
        private @Nullable CommandResult answer;
        private @Nullable ServerCard card;

        private Candidate(Address address) {
            this.address = address;
        }

        Address address() {
            return address;
        }

        /** Empty if it has given no report. */
        String runId() {
            if (card != null && card.identity() != null) {
                return card.identity().runId();
            }
            ServerReport report = answer == null ? null : ServerReport.from(answer.reply());
            return report == null ? "" : report.runId();
        }

        /** Empty unless it has just reported itself as a replica. */
        OptionalLong priority() {
            ServerCard.Following following = card == null ? null : card.following();
            return following == null ? OptionalLong.empty() : OptionalLong.of(following.priority());
        }

        /** Whether it answers, but not with a report, as Redis does if {@code masteruser} may not run {@code INFO}. */
        boolean refusesToReport() {
            return answer != null && answer.error() != null;
        }

        private boolean hasEverything() {
            return link != null && link.isOnline() && link.acknowledgedOffset() >= lastWriteOffset;
        }

        private boolean isBarred() {
            return priority().orElse(-1) == 0;
        }

        private boolean isPromoted() {
            return link == null && card != null && card.following() == null;
        }

        private boolean isInTheRunning() {
            // Only a refused connection shows that it is gone. A slow one may be in the middle of its promotion.
            boolean mayReturn = !(answer instanceof LinkFailure failure && failure.wasRefused())
                    && now() - linkedMillis < DEPARTURE_GRACE_MILLIS;
            return !isBarred() && (link != null || isPromoted() || mayReturn);
        }

        private void pollIfDue() {
            if (question == null && now() >= nextPollMillis) {
                question = PeerCommands.askForCard(environment, address, result -> {
                    question = null;
                    nextPollMillis = now() + POLL_MILLIS;
                    answer = result;
                    card = ServerCard.from(result.reply());
                });
            }
        }

        private void stopPolling() {
            if (question != null) {
                question.cancel();
            }
        }
    }
}
