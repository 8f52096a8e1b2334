package io.baton.replication.handover;

import static java.util.Objects.requireNonNullElse;

import io.baton.platform.Cancellable;
import io.baton.platform.client.CommandResult;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.ErrorCode;
import io.baton.protocol.resp.Reply;
import io.baton.protocol.resp.Words;
import io.baton.replication.PeerCommands;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.guard.Guards;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Dials the sentinels in turn and asks each for {@code SENTINEL FAILOVER}, until one has done it or all have declined.
 * This is for those that do not know {@link HandoverSignals}, and works only if they accept {@code masterauth}.
 */
final class SentinelRequests {
    private static final Logger LOG = LoggerFactory.getLogger(SentinelRequests.class);

    /** How long a sentinel that has accepted is left to it. Redis's need about half of this. */
    private static final long ACCEPTED_WAIT_MILLIS = 2_500;

    private static final long RETRY_MILLIS = 200;

    private final ReplicationEnvironment environment;
    private final Successors successors;
    private final Guards guards;
    private final Set<Address> known = new HashSet<>();
    private final ArrayDeque<Address> sentinels = new ArrayDeque<>();
    private final Set<Address> onlyForcing = new HashSet<>();
    private @Nullable Cancellable question;
    private long nextMillis;
    private boolean hasAsked;
    private boolean hasPostponed;

    SentinelRequests(ReplicationEnvironment environment, Successors successors, Guards guards) {
        this.environment = environment;
        this.successors = successors;
        this.guards = guards;
    }

    /** Asks the next sentinel, unless the last one still has time. Call it only while a replica has every write. */
    void askIfDue() {
        guards.sentinelAddresses().stream().filter(known::add).forEach(sentinels::add);
        if (isWaiting() || sentinels.isEmpty()) {
            return;
        }
        Address sentinel = sentinels.remove();
        if (onlyForcing.contains(sentinel)) {
            ask(
                    sentinel,
                    List.of("SENTINEL", "REPLICAS", guards.groupName()),
                    result -> onReplicaList(sentinel, result));
            return;
        }
        List<String> command = new ArrayList<>(List.of("SENTINEL", "FAILOVER", guards.groupName(), "COORDINATED"));
        if (!successors.allHaveCaughtUp()) {
            Address target = successors.complete().get(0).address();
            command.addAll(List.of("TO", target.host(), Integer.toString(target.port())));
        }
        hasAsked = true;
        ask(sentinel, command, result -> onCoordinatedReply(sentinel, result));
    }

    boolean haveAllDeclined() {
        return sentinels.isEmpty() && !isWaiting();
    }

    /** Whether one of them is Redis's, which would not follow a handover that this server made alone. */
    boolean includeRedis() {
        return !onlyForcing.isEmpty();
    }

    boolean hasAsked() {
        return hasAsked;
    }

    void stop() {
        if (question != null) {
            question.cancel();
        }
    }

    private boolean isWaiting() {
        return question != null || environment.clock().monotonicMillis() < nextMillis;
    }

    private void ask(Address sentinel, List<String> command, Consumer<CommandResult> onResult) {
        question = PeerCommands.ask(environment, sentinel, command, result -> {
            question = null;
            onResult.accept(result);
        });
    }

    private void onCoordinatedReply(Address sentinel, CommandResult result) {
        // Redis checks the number of arguments before the login, so it gives this answer with any password.
        Reply.Failure error = result.error();
        if (error != null && error.text().startsWith("ERR wrong number of arguments")) {
            onlyForcing.add(sentinel);
            sentinels.addFirst(sentinel);
        } else {
            onFailoverReply(sentinel, result);
        }
    }

    private void onReplicaList(Address sentinel, CommandResult result) {
        if (!(result.reply() instanceof Reply.Array list)) {
            logRefusal(sentinel, result);
        } else if (!successors.isAnyPromoted() && ListedReplica.canPickOnly(list, successors.complete())) {
            ask(
                    sentinel,
                    List.of("SENTINEL", "FAILOVER", guards.groupName()),
                    reply -> onFailoverReply(sentinel, reply));
        } else {
            postpone(sentinel);
        }
    }

    private void onFailoverReply(Address sentinel, CommandResult result) {
        Reply.Failure error = result.error();
        if (result.reply() instanceof Reply.Status || (error != null && error.code() == ErrorCode.INPROG)) {
            LOG.info("Sentinel {} was asked to fail over '{}', and has accepted.", sentinel, guards.groupName());
            nextMillis = environment.clock().monotonicMillis() + ACCEPTED_WAIT_MILLIS;
        } else {
            logRefusal(sentinel, result);
        }
    }

    private void postpone(Address sentinel) {
        if (!hasPostponed) {
            LOG.info("Sentinel {} is not asked yet, because it might promote a replica that lacks writes.", sentinel);
        }
        hasPostponed = true;
        sentinels.addLast(sentinel);
        nextMillis = environment.clock().monotonicMillis() + RETRY_MILLIS;
    }

    private static void logRefusal(Address sentinel, CommandResult result) {
        String reason = requireNonNullElse(PeerCommands.describeFailure(result), "an unexpected reply");
        LOG.warn("Sentinel {} did not start a failover: {}", sentinel, Words.quote(Bytes.of(reason)));
    }
}
