package io.baton.sentinel.failover;

import io.baton.platform.Clock;
import io.baton.platform.client.CommandResult;
import io.baton.platform.client.LinkFailure;
import io.baton.platform.client.RespClient;
import io.baton.protocol.Address;
import io.baton.protocol.peer.HistoryReport;
import io.baton.protocol.peer.ServerReport;
import io.baton.protocol.resp.Reply;
import io.baton.sentinel.config.GroupSettings;
import io.baton.sentinel.link.NodeConnection;
import io.baton.sentinel.link.NodeLink;
import io.baton.sentinel.link.RoleChangeCommands;
import io.baton.sentinel.time.PeriodicTask;
import io.baton.sentinel.time.ReviewTimer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a master's writes paused during a handover. The pause is short and renewed, so it ends by itself if this
 * sentinel dies. It has its own connection, because on the usual one a hello would wait for the pause to end, and every
 * later command would wait behind it.
 */
final class HandoverPause implements RespClient.Listener {
    private static final long LENGTH_MILLIS = 2_000;
    private static final long RENEWAL_MILLIS = 500;
    private static final long MIN_PATIENCE_MILLIS = 2_000;
    private static final long MAX_PATIENCE_MILLIS = 5_000;

    private final ReviewTimer timer;
    private final Clock clock;
    private final NodeConnection connection;
    private final boolean isForLeavingMaster;
    private final PeriodicTask renewals = new PeriodicTask();
    private long holdsUntil;
    private boolean failed;
    private @Nullable HistoryReport end;

    /** A master that is leaving holds its writes itself, so the pause lasts for as long as it asks for a handover. */
    HandoverPause(NodeLink master, Clock clock, ReviewTimer timer, boolean isForLeavingMaster) {
        this.isForLeavingMaster = isForLeavingMaster;
        this.clock = clock;
        this.timer = timer;
        connection = master.openAnother("handover", this);
    }

    /**
     * How long one phase may keep the master paused. Other sentinels' pings queue behind their paused hellos, so a long
     * pause would look like a dead master.
     */
    static long patienceMillis(GroupSettings settings) {
        long wait = Math.max(MIN_PATIENCE_MILLIS, Math.min(MAX_PATIENCE_MILLIS, settings.downAfterMillis() / 2));
        return Math.min(wait, settings.failoverTimeoutMillis());
    }

    void maintain() {
        if (connection.isOpen() && !failed && renewals.startIfDue(timer, RENEWAL_MILLIS)) {
            long sentAt = timer.now();
            connection.ask(this::onPaused, "CLIENT", "PAUSE", Long.toString(LENGTH_MILLIS), "WRITE");
            connection.ask(result -> onInfo(result, sentAt), "INFO", "replication");
        }
    }

    /** Whether the master refused, or may have taken writes again. */
    boolean hasFailed() {
        return timer.now() >= failsAt();
    }

    /** When the pause can no longer be relied on, unless it is renewed before. */
    long failsAt() {
        if (failed) {
            return 0;
        }
        return holdsUntil == 0 ? ReviewTimer.NEVER : holdsUntil - RENEWAL_MILLIS;
    }

    /** Where the master's stream stood once it was paused; null until that is known. */
    @Nullable
    HistoryReport end() {
        return end;
    }

    /** Lets the master take writes again. */
    void lift() {
        connection.ask(result -> connection.close(), "CLIENT", "UNPAUSE");
        closeEventually();
    }

    /** Makes the master a replica. Only then is the pause lifted, so a write that waited can never succeed. */
    void demote(Address newMaster) {
        RoleChangeCommands.send(connection::ask, newMaster, result -> {
            if (result.reply() instanceof Reply.Status) {
                lift();
            }
        });
        closeEventually();
    }

    /** Stops renewing the pause, without lifting it. */
    void leaveToExpire() {
        connection.close();
    }

    @Override
    public void onOpen() {
        timer.reviewNow();
    }

    @Override
    public void onLost(LinkFailure failure) {
        failed = true;
        timer.reviewNow();
    }

    private void closeEventually() {
        failed = true;
        clock.schedule(LENGTH_MILLIS, connection::close);
    }

    private void onPaused(CommandResult result) {
        if (!(result.reply() instanceof Reply.Status) && !isForLeavingMaster) {
            failed = true;
        }
    }

    private void onInfo(CommandResult result, long sentAt) {
        ServerReport info = ServerReport.from(result.reply());
        if (hasFailed() || info == null || !info.isMaster() || (isForLeavingMaster && !info.requestsHandover())) {
            failed = true;
        } else {
            holdsUntil = sentAt + LENGTH_MILLIS;
            end = end == null ? info.history() : end;
        }
        timer.reviewNow();
    }
}
