package io.baton.replication;

import io.baton.platform.Cancellable;
import io.baton.platform.Link;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.ProtocolException;
import io.baton.protocol.resp.Reply;
import io.baton.protocol.resp.ReplyDecoder;
import io.baton.protocol.resp.Requests;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The replica introduces itself, and asks to go on from where its data stands. */
final class Handshaking implements UpstreamPhase {
    private static final Logger LOG = LoggerFactory.getLogger(Handshaking.class);
    private static final int MAX_REPLY_BYTES = 4096;
    private static final Pattern FULL_RESYNC = Pattern.compile("\\+FULLRESYNC (\\p{Alnum}{40}) (\\d{1,18})");
    private static final Pattern CONTINUE = Pattern.compile("\\+CONTINUE(?: (\\p{Alnum}{40}))?");

    /** Errors to PING that come from a working master which does not know us yet. */
    private static final List<String> NEEDS_AUTH = List.of("-NOAUTH", "-NOPERM", "-ERR operation not permitted");

    private static final List<String> PASSING_ERRORS = List.of("-NOMASTERLINK", "-LOADING", "-BUSY");

    private final Upstream upstream;
    private final Link link;
    private final ReplyDecoder replies = new ReplyDecoder(MAX_REPLY_BYTES);

    /** What to do with each reply still to come. Emptying it ends the phase. */
    private final ArrayDeque<Consumer<String>> expected = new ArrayDeque<>();

    private Cancellable joining = Cancellable.NOTHING;

    private Handshaking(Upstream upstream, Link link) {
        this.upstream = upstream;
        this.link = link;
    }

    static Handshaking begin(Upstream upstream, Link link) {
        var handshake = new Handshaking(upstream, link);
        handshake.ask(List.of("PING"), handshake::onPong);
        return handshake;
    }

    @Override
    public String name() {
        return "handshake";
    }

    @Override
    public void onData(Bytes data) {
        replies.feed(data);
        while (!expected.isEmpty()) {
            Reply reply;
            try {
                reply = replies.next();
            } catch (ProtocolException malformed) {
                upstream.retry("Bad protocol from MASTER (" + malformed.getMessage()
                        + "), are you sure the host and port are right?");
                return;
            }
            if (reply == null) {
                return;
            }
            expected.remove().accept(asLine(reply));
        }
    }

    @Override
    public void onClosed(String reason) {
        upstream.retry("Master did not respond to command during SYNC handshake: " + reason);
    }

    @Override
    public void onTick() {
        if (upstream.masterIsSilent()) {
            upstream.retry("Timeout connecting to the MASTER...");
        }
    }

    @Override
    public void abandon() {
        expected.clear();
        joining.cancel();
        link.close();
    }

    private void onPong(String reply) {
        if (!reply.startsWith("+") && NEEDS_AUTH.stream().noneMatch(reply::startsWith)) {
            upstream.retry("Error reply to PING from master: '" + reply + "'");
            return;
        }
        LOG.info("Master replied to PING, replication can continue...");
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
        ask(List.of("REPLCONF", "capa", "eof", "capa", "psync2"), answer -> {
            noteIfRefused("capa", answer);
            join();
        });
    }

    private void onAuthenticated(String reply) {
        if (reply.startsWith("-")) {
            upstream.retry("Unable to AUTH to MASTER: " + reply);
        }
    }

    private void announce(String option, String value) {
        ask(List.of("REPLCONF", option, value), reply -> noteIfRefused(option, reply));
    }

    private static void noteIfRefused(String option, String reply) {
        if (reply.startsWith("-")) {
            LOG.info("(Non critical) Master does not understand REPLCONF {}: {}", option, reply);
        }
    }

    private void join() {
        SyncPolicy oversight = upstream.replicas().oversight();
        // The target of a FAILOVER is no master until it gets the PSYNC.
        if (oversight == null || upstream.failover().isSwitching()) {
            askToContinue();
        } else {
            joining = oversight.join(this::ask, this::askToContinue);
        }
    }

    private void askToContinue() {
        History history = upstream.history();
        List<String> psync = new ArrayList<>(List.of("PSYNC", "?", "-1"));
        if (upstream.canContinue()) {
            psync.set(1, history.id());
            psync.set(2, Long.toString(history.offset() + 1));
            LOG.info("Trying a partial resynchronization (request {}:{}).", psync.get(1), psync.get(2));
        } else {
            LOG.info("Partial resynchronization not possible (no cached master)");
        }
        if (upstream.failover().isSwitching()) {
            psync.add("FAILOVER");
        }
        ask(psync, this::onPsyncReply);
    }

    private void onPsyncReply(String reply) {
        Matcher partial = CONTINUE.matcher(reply);
        Matcher full = FULL_RESYNC.matcher(reply);
        if ((partial.matches() && !mayFollow(partial.group(1))) || (full.matches() && !mayFollow(full.group(1)))) {
            upstream.failover().onTargetAccepted();
            upstream.retry("Not syncing yet: the members have not elected the master of this history.");
        } else if (partial.matches() && upstream.canContinue()) {
            upstream.failover().onTargetAccepted();
            LOG.info("Successful partial resynchronization with master.");
            upstream.onContinued(Objects.requireNonNullElse(
                    partial.group(1), upstream.history().id()));
            LOG.info("MASTER <-> REPLICA sync: Master accepted a Partial Resynchronization.");
            upstream.enter(new Following(upstream, link), replies.takeRemainder());
        } else if (full.matches()) {
            upstream.failover().onTargetAccepted();
            LOG.info("Full resync from master: {}:{}", full.group(1), full.group(2));
            receive(full.group(1), Long.parseLong(full.group(2)));
        } else if (upstream.failover().isSwitching()) {
            upstream.failover().abort("Failover target rejected psync request");
        } else if (PASSING_ERRORS.stream().anyMatch(reply::startsWith)) {
            upstream.retry("Master is currently unable to PSYNC but should be in the future: " + reply);
        } else if (reply.startsWith("-ERR") && mayFollow(History.NO_ID)) {
            LOG.info("Master does not support PSYNC or is in error state (reply: {})", reply);
            LOG.info("Retrying with SYNC...");
            link.write(Requests.encode("SYNC"));
            link.flush();
            receive(upstream.environment().randomId(), 0);
        } else {
            upstream.retry("Unexpected reply to PSYNC from master: " + reply);
        }
    }

    private boolean mayFollow(@Nullable String historyId) {
        SyncPolicy oversight = upstream.replicas().oversight();
        return oversight == null
                || oversight.mayFollow(
                        Objects.requireNonNullElse(historyId, upstream.history().id()));
    }

    private void receive(String id, long offset) {
        upstream.enter(new Receiving(upstream, link, new StreamPosition(id, offset, 0)), replies.takeRemainder());
    }

    private void ask(List<String> command, Consumer<String> onReply) {
        expected.add(onReply);
        link.write(Requests.encode(command));
        link.flush();
    }

    private static String asLine(Reply reply) {
        if (reply instanceof Reply.Status status) {
            return "+" + status.text().replace('\n', ' ');
        }
        return reply instanceof Reply.Failure failure ? "-" + failure.text().replace('\n', ' ') : "(not a status)";
    }
}
