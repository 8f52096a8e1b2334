package io.baton.replication.durable;

import io.baton.platform.Cancellable;
import io.baton.platform.client.CommandResult;
import io.baton.protocol.peer.DurableStatus;
import io.baton.protocol.peer.MemberReport;
import io.baton.protocol.resp.Reply;
import io.baton.replication.PeerCommands;
import io.baton.replication.ReplicationEnvironment;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Sends {@code DURABLE STATUS} to each member's address. The answers show which member this server is, even behind
 * names and NAT, and tell a server without a ledger what it may have promised.
 */
final class MemberPoll {
    private static final List<String> QUESTION = List.of("DURABLE", "STATUS");
    private static final long FIRST_PAUSE_MILLIS = 50;
    private static final long LONGEST_PAUSE_MILLIS = 2000;

    /** One server's answer. Its list is empty if it is not in durable mode. */
    record MemberAnswer(long promisedEpoch, long epoch, Members members) {}

    private final ReplicationEnvironment environment;
    private final Runnable onAnswer;
    private final String runId;
    private final Map<String, MemberAnswer> answers = new TreeMap<>();
    private final Map<String, String> failures = new TreeMap<>();
    private final Map<String, Cancellable> asking = new TreeMap<>();
    private final Set<String> ownNames = new TreeSet<>();
    private Supplier<List<String>> names = List::of;
    private Cancellable timer = Cancellable.NOTHING;

    MemberPoll(ReplicationEnvironment environment, Runnable onAnswer) {
        this.environment = environment;
        this.onAnswer = onAnswer;
        this.runId = environment.randomId();
    }

    /** The id by which the server recognises its own answer. */
    String runId() {
        return runId;
    }

    /** Asks those that the supplier names, again and again, until it names none. */
    void start(Supplier<List<String>> wanted) {
        timer.cancel();
        names = wanted;
        askAll(FIRST_PAUSE_MILLIS);
    }

    void stop() {
        timer.cancel();
        asking.values().forEach(Cancellable::cancel);
        asking.clear();
        answers.clear();
        failures.clear();
        names = List::of;
    }

    /** Another server has just started, and may be one that did not answer. */
    void askTheSilent() {
        names.get().stream().filter(name -> !answers.containsKey(name)).forEach(this::ask);
    }

    boolean isOwnName(String name) {
        return ownNames.contains(name);
    }

    /** Another server may have this one's address by now. */
    void forgetOwnNames() {
        ownNames.clear();
    }

    /** This server's name in the list; null if it is not known to be in it. */
    @Nullable
    String nameIn(Members members) {
        for (String name : ownNames) {
            if (members.contains(name)) {
                return name;
            }
        }
        return null;
    }

    Collection<MemberAnswer> answers() {
        return answers.values();
    }

    /** The list of the latest epoch that anybody has told of. */
    Members latestMembers(Members otherwise) {
        return answers.values().stream()
                .filter(answer -> answer.epoch() > 0)
                .max(Comparator.comparingLong(MemberAnswer::epoch))
                .map(MemberAnswer::members)
                .orElse(otherwise);
    }

    /** Why the answers are not yet those of all members of one group, or null if they are. */
    @Nullable
    String obstacle(Members configured) {
        for (String name : latestMembers(configured).names()) {
            MemberAnswer answer = answers.get(name);
            if (answer == null) {
                return name + " has not answered" + failures.getOrDefault(name, "");
            }
            if (isNewGroup() && !answer.members().isEmpty() && !answer.members().equals(configured)) {
                return "the lists disagree: " + name + " has sync-members " + answer.members();
            }
        }
        return null;
    }

    boolean isNewGroup() {
        return answers.values().stream().allMatch(answer -> answer.epoch() == 0);
    }

    private void askAll(long pauseMillis) {
        List<String> wanted = names.get();
        if (!wanted.isEmpty()) {
            wanted.forEach(this::ask);
            timer = environment
                    .clock()
                    .schedule(pauseMillis, () -> askAll(Math.min(LONGEST_PAUSE_MILLIS, 2 * pauseMillis)));
        }
    }

    private void ask(String name) {
        if (!asking.containsKey(name)) {
            asking.put(
                    name,
                    PeerCommands.ask(
                            environment, Members.parseAddress(name), QUESTION, result -> onResult(name, result)));
        }
    }

    private void onResult(String name, CommandResult result) {
        asking.remove(name);
        try {
            DurableStatus status = result.reply() instanceof Reply.Bulk text ? DurableStatus.parse(text.text()) : null;
            if (status == null) {
                noteFailure(name, Objects.requireNonNullElse(PeerCommands.describeFailure(result), "no Baton server"));
            } else {
                noteAnswer(name, status);
            }
        } catch (IllegalArgumentException malformed) {
            noteFailure(name, String.valueOf(malformed.getMessage()));
        }
        onAnswer.run();
    }

    private void noteAnswer(String name, DurableStatus status) {
        MemberReport report = status.member();
        answers.put(name, new MemberAnswer(report.promisedEpoch(), report.epoch(), Members.of(report.members())));
        if (status.runId().equals(runId)) {
            ownNames.add(name);
        }
    }

    private void noteFailure(String name, String reason) {
        failures.put(name, " (" + PrintableText.toOneLine(reason) + ")");
    }
}
