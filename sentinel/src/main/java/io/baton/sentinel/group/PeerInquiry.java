package io.baton.sentinel.group;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.baton.platform.client.CommandResult;
import io.baton.platform.client.LinkFailure;
import io.baton.platform.client.RespClient;
import io.baton.protocol.Address;
import io.baton.sentinel.link.NodeConnection;
import io.baton.sentinel.time.ReviewTimer;
import org.jspecify.annotations.Nullable;

/** Asks another sentinel for its findings. That takes a while, so it has a connection on which no vote waits. */
public final class PeerInquiry implements RespClient.Listener {
    private final Address master;
    private final ReviewTimer timer;

    private @Nullable NodeConnection connection;
    private @Nullable PeerFindings findings;

    private PeerInquiry(Address master, ReviewTimer timer) {
        this.master = master;
        this.timer = timer;
    }

    /** The timer runs a review when the inquiry ends. */
    public static PeerInquiry begin(PeerSentinel peer, Address master, ReviewTimer timer) {
        var inquiry = new PeerInquiry(master, timer);
        inquiry.connection = peer.link().openAnother("doctor", inquiry);
        return inquiry;
    }

    public boolean hasEnded() {
        return findings != null;
    }

    /** Closes the connection, and returns the outcome. */
    public PeerFindings end() {
        PeerFindings outcome = requireNonNullElse(findings, PeerFindings.NO_ANSWER);
        findings = outcome;
        requireNonNull(connection).close();
        return outcome;
    }

    @Override
    public void onOpen() {
        String port = Integer.toString(master.port());
        requireNonNull(connection)
                .ask(
                        this::onResult,
                        "SENTINEL",
                        "is-master-down-by-addr",
                        master.host(),
                        port,
                        "0",
                        PeerFindings.CANDIDATE);
    }

    @Override
    public void onLost(LinkFailure failure) {
        onResult(failure);
    }

    private void onResult(CommandResult result) {
        if (findings == null) {
            findings = PeerFindings.parse(result);
            timer.reviewNow();
        }
    }
}
