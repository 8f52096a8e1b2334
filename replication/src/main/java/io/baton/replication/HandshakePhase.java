package io.baton.replication;

import io.baton.platform.Cancellable;
import io.baton.platform.client.CommandResult;
import io.baton.platform.client.ConnectOptions;
import io.baton.platform.client.LinkFailure;
import io.baton.platform.client.RespClient;
import io.baton.protocol.peer.DataHistory;
import io.baton.protocol.peer.HistoryReport;
import io.baton.protocol.peer.ServerCard;
import io.baton.protocol.resp.ErrorCode;
import io.baton.protocol.resp.Reply;
import io.baton.protocol.resp.Requests;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The replica dials its master, introduces itself, and asks to continue from its own offset. */
final class HandshakePhase implements UpstreamPhase, RespClient.Listener, SyncPolicy.MasterConnection {
    private static final Logger LOG = LoggerFactory.getLogger(HandshakePhase.class);
    private static final String VALKEY_VERSION = "9.0.0";
    private static final int MAX_REPLY_BYTES = 256 * 1024;
    private static final Set<ErrorCode> PASSING_ERRORS =
            Set.of(ErrorCode.NOMASTERLINK, ErrorCode.LOADING, ErrorCode.BUSY);

    private final Upstream upstream;
    private final RespClient client;
    private Cancellable joining = Cancellable.NOTHING;

    /** The master's, if the guards have let this replica copy it. */
    private @Nullable ServerCard judged;

    /** False for a master that shows neither a card nor its INFO. */
    private boolean showsCard = true;

    HandshakePhase(Upstream upstream) {
        this.upstream = upstream;
        ReplicationEnvironment environment = upstream.environment();
        // AUTH is not left to the client, because Redis's replicas send PING before it.
        var options = ConnectOptions.of(environment.settings().timeoutMillis(), MAX_REPLY_BYTES);
        client = RespClient.dial(environment.dialer(), environment.clock(), upstream.master(), options, this);
    }

    @Override
    public String name() {
        return client.isOpen() ? "handshake" : "connecting";
    }

    @Override
    public void onOpen() {
        LOG.atLevel(upstream.logLevel()).log("MASTER <-> REPLICA sync started");
        upstream.excuseSilence();
        ask(List.of("PING"), this::onPong);
    }

    @Override
    public void onInput(int byteCount) {
        upstream.onInput(byteCount);
    }

    @Override
    public void onLost(LinkFailure failure) {
        String reason = failure.reason();
        upstream.retry(
                switch (failure.cause()) {
                    case DIAL_TIMED_OUT -> "Timeout connecting to the MASTER...";
                    case UNRESOLVED -> "Unable to connect to MASTER: " + reason;
                    case REFUSED, UNREACHABLE -> "Error condition on socket for SYNC: " + reason;
                    case BAD_REPLY ->
                        "Bad protocol from MASTER (" + reason + "), are you sure the host and port are right?";
                    default -> "Master did not respond to command during SYNC handshake: " + reason;
                });
    }

    @Override
    public void onTick() {
        if (client.isOpen() && upstream.masterIsSilent()) {
            upstream.retry("Timeout connecting to the MASTER...");
        }
    }

    @Override
    public void abandon() {
        joining.cancel();
        client.close();
    }

    @Override
    public void hangUp() {
        upstream.retry();
    }

    private void onPong(Reply reply) {
        // A fenced master still has to learn what this replica holds, and a replica without a link can still be copied.
        boolean mayGoOn = reply instanceof Reply.Failure error
                ? error.asksForLogin()
                        || error.code() == ErrorCode.FENCED
                        || (error.code() == ErrorCode.MASTERDOWN && upstream.isRecovery())
                : reply instanceof Reply.Status;
        if (!mayGoOn) {
            upstream.retry("Error reply to PING from master: '" + asLine(reply) + "'");
            return;
        }
        LOG.atLevel(upstream.logLevel()).log("Master replied to PING, replication can continue...");
        ReplicationSettings settings = upstream.environment().settings();
        if (!settings.credentials().isEmpty()) {
            ask(
                    Stream.concat(Stream.of("AUTH"), settings.credentials().stream())
                            .toList(),
                    this::onAuthenticated);
        }
        announce("listening-port", Integer.toString(settings.announcedPort()));
        if (!settings.announcedHost().isEmpty()) {
            announce("ip-address", settings.announcedHost());
        }
        String ownCapability = upstream.isRecovery() ? ReplicaHandshake.RECOVERY : ServerCard.CAPABILITY;
        ask(
                List.of(
                        "REPLCONF",
                        "capa",
                        "eof",
                        "capa",
                        "psync2",
                        "capa",
                        ReplicaHandshake.FIELD_EXPIRY,
                        "capa",
                        ownCapability),
                answer -> {
                    noteIfRefused("capa", answer);
                    join(answer);
                });
    }

    private void onAuthenticated(Reply reply) {
        if (reply instanceof Reply.Failure) {
            upstream.retry("Unable to AUTH to MASTER: " + asLine(reply));
        }
    }

    private void announce(String option, String value) {
        ask(List.of("REPLCONF", option, value), reply -> noteIfRefused(option, reply));
    }

    private static void noteIfRefused(String option, Reply reply) {
        if (reply instanceof Reply.Failure) {
            LOG.info("(Non critical) Master does not understand REPLCONF {}: {}", option, asLine(reply));
        }
    }

    private void join(Reply introduction) {
        SyncPolicy syncPolicy = upstream.replicas().syncPolicy();
        // The target of a FAILOVER is no master until it gets the PSYNC.
        if (upstream.failover().isSwitching()) {
            askToContinue(upstream.history().current());
        } else if (upstream.isRecovery()) {
            if (upstream.isReadyToRecover()) {
                askToContinue(upstream.history().placeBeforeLeading());
            } else {
                upstream.retry();
            }
        } else if (syncPolicy == null) {
            onIntroduced(introduction);
        } else {
            // Joining can take as long as an election, so the card may be out of date by then.
            joining = syncPolicy.join(
                    this,
                    ServerCard.from(introduction),
                    () -> ask(List.of("REPLCONF", "capa", ServerCard.CAPABILITY), this::onIntroduced));
        }
    }

    private void onIntroduced(Reply introduction) {
        ServerCard card = ServerCard.from(introduction);
        if (card == null) {
            // Valkey sends expiring fields only to a replica of this version. Redis answers with an error.
            ask(List.of("REPLCONF", "version", VALKEY_VERSION), ignored -> onForeignMaster());
        } else {
            onCard(card);
        }
    }

    private void onForeignMaster() {
        if (upstream.replicas().syncConsent().guardsData()) {
            ask(List.of("INFO"), info -> onCard(ServerCard.from(info)));
        } else {
            onCard(null);
        }
    }

    private void onCard(@Nullable ServerCard card) {
        showsCard = card != null;
        DataHistory own = upstream.history().current();
        if (card == null || !card.canServe()) {
            askToContinue(own);
        } else if (admitMaster(card, true)) {
            judged = card;
            askToContinue(ResumePoint.choose(own, card));
        }
    }

    /** Gives up the link, and returns false, if the guards do not let this replica copy that master now. */
    private boolean admitMaster(ServerCard card, boolean mayStillAsk) {
        SyncConsent.Verdict verdict = upstream.judge(card);
        if (verdict instanceof SyncConsent.Proceed) {
            return true;
        }
        if (verdict instanceof SyncConsent.Refuse && card.keepsHistory() && mayStillAsk) {
            String own = upstream.replicas().syncConsent().ownCard().encode();
            ask(List.of("REPLCONF", ServerCard.REFUSAL_OPTION, own), reply -> upstream.retry());
        } else {
            upstream.retry();
        }
        return false;
    }

    /** Gives up the link unless this snapshot is of the data that the guards judged, or they agree to it now. */
    private boolean admitSnapshot(PsyncReply.FullResync offer) {
        if (upstream.isRecovery() || !upstream.replicas().syncConsent().guardsData()) {
            return true;
        }
        // Redis takes a new id when it makes its backlog.
        if (judged != null
                && (judged.backlogOffset() < 0 || judged.history().id().equals(offer.historyId()))) {
            return true;
        }
        if (showsCard) {
            upstream.retry("The master has changed during the handshake.");
            return false;
        }
        return admitMaster(ServerCard.at(offer.historyId(), offer.offset()), false);
    }

    private void askToContinue(DataHistory place) {
        List<String> psync = new ArrayList<>(List.of("PSYNC", "?", "-1"));
        if (upstream.canContinue()) {
            psync.set(1, place.id());
            psync.set(2, Long.toString(place.offset() + 1));
            LOG.info("Trying a partial resynchronization (request {}:{}).", psync.get(1), psync.get(2));
        } else {
            LOG.info("Partial resynchronization not possible (no cached master)");
        }
        if (upstream.failover().isSwitching()) {
            psync.add("FAILOVER");
        }
        ask(psync, reply -> onPsyncReply(place, reply));
    }

    private void onPsyncReply(DataHistory offered, Reply reply) {
        PsyncReply accepted = PsyncReply.from(reply);
        ErrorCode errorCode = reply instanceof Reply.Failure error ? error.code() : ErrorCode.OTHER;
        if (accepted != null
                && !upstream.mayTake(
                        Objects.requireNonNullElse(accepted.historyId(), offered.id()),
                        accepted instanceof PsyncReply.FullResync full ? full.offset() : -1)) {
            upstream.failover().onTargetAccepted();
            upstream.retry("Not syncing yet: what is offered may lack writes that this server must keep.");
        } else if (accepted instanceof PsyncReply.Continue partial && upstream.canContinue()) {
            upstream.failover().onTargetAccepted();
            continueStream(offered, Objects.requireNonNullElse(partial.historyId(), offered.id()));
        } else if (accepted instanceof PsyncReply.FullResync full) {
            upstream.failover().onTargetAccepted();
            if (admitSnapshot(full)) {
                LOG.info("Full resync from master: {}:{}", full.historyId(), full.offset());
                receiveSnapshot(takeLink(), full.historyId(), full.offset());
            }
        } else if (upstream.failover().isSwitching()) {
            upstream.failover().abort("Failover target rejected psync request");
        } else if (PASSING_ERRORS.contains(errorCode)) {
            upstream.retry("Master is currently unable to PSYNC but should be in the future: " + asLine(reply));
        } else if (errorCode == ErrorCode.ERR && upstream.mayTake(HistoryReport.NO_ID, -1)) {
            fallBackToSync(reply);
        } else {
            upstream.retry("Unexpected reply to PSYNC from master: " + asLine(reply));
        }
    }

    private void fallBackToSync(Reply refusal) {
        LOG.info("Master does not support PSYNC or is in error state (reply: {})", asLine(refusal));
        String madeUpId = upstream.environment().randomId();
        if (judged == null && !admitMaster(ServerCard.at(madeUpId, 0), false)) {
            return;
        }
        LOG.info("Retrying with SYNC...");
        RespClient.DetachedLink master = takeLink();
        master.link().write(Requests.encode("SYNC"));
        master.link().flush();
        receiveSnapshot(master, madeUpId, 0);
    }

    private void continueStream(DataHistory offered, String historyId) {
        LOG.info("Successful partial resynchronization with master.");
        upstream.onContinued(offered, historyId);
        LOG.info("MASTER <-> REPLICA sync: Master accepted a Partial Resynchronization.");
        RespClient.DetachedLink master = takeLink();
        long missedOffset = upstream.isRecovery()
                ? Long.MAX_VALUE
                : judged == null ? 0 : judged.history().offset();
        upstream.enter(new FollowingPhase(upstream, master.link(), missedOffset), master.unread());
    }

    private void receiveSnapshot(RespClient.DetachedLink master, String historyId, long offset) {
        upstream.enter(
                new FullSyncPhase(upstream, master.link(), DataHistory.at(historyId, offset, 0)), master.unread());
    }

    private RespClient.DetachedLink takeLink() {
        RespClient.DetachedLink master = client.detach();
        master.link().listen(upstream);
        return master;
    }

    /** A link that fails is dealt with once, in {@link #onLost}, and not for each command. */
    @Override
    public void ask(List<String> command, Consumer<Reply> onReply) {
        client.send(command, result -> {
            if (result instanceof CommandResult.Replied replied) {
                onReply.accept(replied.reply());
            }
        });
    }

    /** The reply as the log shows it. */
    private static String asLine(Reply reply) {
        if (reply instanceof Reply.Status status) {
            return "+" + status.text().replace('\n', ' ');
        }
        return reply instanceof Reply.Failure failure ? "-" + failure.text().replace('\n', ' ') : "(not a status)";
    }
}
