package io.baton.sentinel;

import io.baton.platform.Clock;
import io.baton.protocol.Address;
import io.baton.protocol.resp.Reply;
import org.jspecify.annotations.Nullable;

/**
 * Holds back a master's writes during a handover. The pause is short and renewed, so it ends by itself if this sentinel
 * dies. It has its own connection, since a hello on the usual one would wait for the pause, and all else behind it.
 */
final class Pause implements Connection.Listener {
    private static final long LENGTH_MILLIS = 2_000;
    private static final long RENEWAL_MILLIS = 500;

    private final Alarm alarm;
    private final Clock clock;
    private final Connection connection;
    private final Cadence renewals = new Cadence();
    private long holdsUntil;
    private boolean failed;
    private ServerInfo.@Nullable History end;

    Pause(MonitoredGroup group) {
        alarm = group.alarm();
        clock = group.services().clock();
        connection = group.master().probe().openAnother("handover", this);
    }

    void maintain() {
        if (connection.isOpen() && !failed && renewals.isDue(alarm, RENEWAL_MILLIS)) {
            long sentAt = alarm.now();
            connection.ask(reply -> onPaused(reply, sentAt), "CLIENT", "PAUSE", Long.toString(LENGTH_MILLIS), "WRITE");
        }
    }

    /** Whether the master refused, or may have taken writes again. */
    boolean hasFailed() {
        return failed || (holdsUntil != 0 && alarm.reached(holdsUntil - RENEWAL_MILLIS));
    }

    /** Where the master's stream stood once it was paused; null until that is known. */
    ServerInfo.@Nullable History end() {
        return end;
    }

    /** Lets the master take writes again. */
    void lift() {
        connection.ask(reply -> connection.close(), "CLIENT", "UNPAUSE");
        closeEventually();
    }

    /** Makes the master a replica. Only then is the pause lifted, so a write that waited can never succeed. */
    void demote(Address newMaster) {
        Reconfiguration.send(connection::ask, newMaster, reply -> {
            if (reply instanceof Reply.Status) {
                lift();
            }
        });
        closeEventually();
    }

    /** Leaves the pause to run out. */
    void letGo() {
        connection.close();
    }

    @Override
    public void onOpen() {
        alarm.ring();
    }

    @Override
    public void onLost(String reason, boolean wasRefused) {
        failed = true;
        alarm.ring();
    }

    private void closeEventually() {
        failed = true;
        clock.schedule(LENGTH_MILLIS, connection::close);
    }

    private void onPaused(Reply reply, long sentAt) {
        if (!(reply instanceof Reply.Status) || hasFailed()) {
            failed = true;
            alarm.ring();
            return;
        }
        if (holdsUntil == 0) {
            connection.ask(this::onInfo, "INFO", "replication");
        }
        holdsUntil = sentAt + LENGTH_MILLIS;
    }

    private void onInfo(Reply reply) {
        ServerInfo info = reply instanceof Reply.Bulk text ? ServerInfo.parse(text.text()) : null;
        if (info != null && info.isMaster()) {
            end = info.history();
        } else {
            failed = true;
        }
        alarm.ring();
    }
}
