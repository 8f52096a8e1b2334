package io.baton.sentinel.failover;

import io.baton.protocol.peer.MemberReport;
import io.baton.sentinel.group.MonitoredServer;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where this sentinel stands in replacing a group's master. Each phase holds only what is known in it, and has a step
 * that moves it on:
 *
 * <pre>
 * Watching → Campaigning → Choosing → [CatchingUp] → [Fencing] → Promoting → Reconfiguring → Watching
 * </pre>
 *
 * Each phase before the promotion may also give up and go back to watching.
 */
sealed interface FailoverPhase {
    /** Redis's name for the phase, as {@code failover-state} shows it. */
    String label();

    /** The pause on the master's writes that this phase holds in a handover, or null. */
    default @Nullable HandoverPause pause() {
        return null;
    }

    /** This sentinel has no failover under way. After {@code failures} attempts, it tries no other before a time. */
    record Watching(int failures, long failedAt, long notBefore) implements FailoverPhase {
        static final Watching IDLE = new Watching(0, 0, 0);

        @Override
        public String label() {
            return "none";
        }
    }

    /**
     * This sentinel has voted for itself in a new epoch, which {@code stateVersion} saves, and needs its peers' votes.
     */
    record Campaigning(FailoverAttempt attempt, long stateVersion) implements FailoverPhase {
        @Override
        public String label() {
            return "wait_start";
        }
    }

    /** This sentinel leads the failover, and waits for fresh reports from the replicas. */
    record Choosing(FailoverAttempt attempt, long since) implements FailoverPhase {
        @Override
        public String label() {
            return "select_slave";
        }
    }

    /** In a handover, the master's writes are paused until the chosen replica, or another, has them all. */
    record CatchingUp(FailoverAttempt attempt, MonitoredServer chosen, HandoverPause pause, long since)
            implements FailoverPhase {
        @Override
        public String label() {
            return "wait_catch_up";
        }
    }

    /**
     * In a durable group, the members have been asked for their promises.
     *
     * @param preferred in a handover, the replica that has caught up under the pause
     * @param unanswered the members whose replies are still to come
     * @param fenced the members that have promised, with what each reported then
     */
    record Fencing(
            FailoverAttempt attempt,
            @Nullable MonitoredServer preferred,
            @Nullable HandoverPause pause,
            long since,
            Set<MonitoredServer> unanswered,
            Map<MonitoredServer, MemberReport> fenced)
            implements FailoverPhase {
        @Override
        public String label() {
            return "fence";
        }
    }

    /**
     * The chosen replica is told to become master, and has to show that it did.
     *
     * @param runId the replica's when it was chosen
     */
    record Promoting(
            FailoverAttempt attempt,
            MonitoredServer chosen,
            String runId,
            @Nullable HandoverPause pause,
            long since,
            PromotionCommand command)
            implements FailoverPhase {
        @Override
        public String label() {
            return command.isSent() ? "wait_promotion" : "send_slaveof_noone";
        }
    }

    /** The new master is in place, and the other replicas are being pointed at it. */
    final class Reconfiguring implements FailoverPhase {
        final MonitoredServer former;
        final long since;
        final Map<MonitoredServer, ReconfigurationProgress> progress = new HashMap<>();
        boolean isAnnounced;

        Reconfiguring(MonitoredServer former, long since) {
            this.former = former;
            this.since = since;
        }

        @Override
        public String label() {
            return "reconf_slaves";
        }
    }
}
