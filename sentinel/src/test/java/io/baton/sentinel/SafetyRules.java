package io.baton.sentinel;

import io.baton.protocol.peer.Hello;
import io.baton.sentinel.config.Period;
import io.baton.sentinel.event.Event;
import io.baton.sentinel.group.LeaderVote;
import io.baton.sentinel.state.SentinelState;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What must hold at every moment of every simulation. It judges by the wire, the disks and the events alone. */
final class SafetyRules {
    private static final Set<String> ACTIONS = Set.of(
            "+sdown",
            "+odown",
            "+try-failover",
            "+elected-leader",
            "+failover-state-wait-promotion",
            "+slave-reconf-sent",
            "+convert-to-slave",
            "+fix-slave-config");

    private record Term(String group, long epoch) {}

    private final Simulation world;
    private final Map<Term, Map<String, String>> votesByVoter = new HashMap<>();
    private final Map<Term, String> leaders = new HashMap<>();
    private final Map<Term, SimulatedServer> masters = new HashMap<>();
    private final Map<SimulatedSentinel, Long> lastNewEpoch = new HashMap<>();
    private final Map<String, Long> campaignEpochs = new HashMap<>();
    private final Map<SimulatedSentinel, Long> tiltedUntil = new HashMap<>();
    /** An operator's plain {@code SENTINEL FAILOVER} needs no majority. */
    boolean allowsForce;

    SafetyRules(Simulation world) {
        this.world = world;
    }

    void onStart(SimulatedSentinel sentinel) {
        tiltedUntil.remove(sentinel);
    }

    void onTimeJump(SimulatedSentinel sentinel, long millis) {
        if (millis > sentinel.sentinel.get(Period.TILT_TRIGGER)) {
            tiltedUntil.put(sentinel, world.now() + sentinel.sentinel.get(Period.TILT_PERIOD));
        }
    }

    /** A request for votes is the candidate's vote for itself. */
    void onVoteSent(String group, String voter, LeaderVote vote) {
        if (vote.leader().equals(LeaderVote.NOBODY)) {
            return;
        }
        String earlier = votes(new Term(group, vote.epoch())).putIfAbsent(voter, vote.leader());
        require(earlier == null || earlier.equals(vote.leader()), "one vote per sentinel and epoch");
        require(
                saved(voter, group).anyMatch(state -> state.leaderEpoch() >= vote.epoch()),
                "a vote is on disk before it is sent");
    }

    void onHello(String text) {
        Hello hello = Hello.parse(text);
        require(
                saved(hello.senderId(), hello.group()).anyMatch(state -> state.configEpoch() >= hello.configEpoch()),
                "a configuration is on disk before it is announced");
        SimulatedServer master = world.serverAt(hello.master().host());
        SimulatedServer earlier = masters.putIfAbsent(new Term(hello.group(), hello.configEpoch()), master);
        require(master == null || earlier == null || earlier == master, "one master per configuration epoch");
    }

    void onSave(SentinelState before, SentinelState after) {
        require(after.currentEpoch() >= before.currentEpoch(), "the current epoch never goes back");
        for (int i = 0; i < Math.min(before.groups().size(), after.groups().size()); i++) {
            require(
                    after.groups().get(i).configEpoch()
                            >= before.groups().get(i).configEpoch(),
                    "a configuration epoch never goes back");
        }
    }

    void onEvent(SimulatedSentinel sentinel, Event event) {
        String channel = event.channel();
        // A sentinel in TILT still follows others' failovers, and then says again that the old master is down.
        boolean repeatsVerdict = channel.equals("+sdown") && event.payload().startsWith("slave");
        if (ACTIONS.contains(channel) && !repeatsVerdict) {
            require(world.now() >= tiltedUntil.getOrDefault(sentinel, 0L), "TILT never acts");
        }
        switch (channel) {
            case "+new-epoch" -> lastNewEpoch.put(sentinel, Long.parseLong(event.payload()));
            case "+try-failover" -> campaignEpochs.put(sentinel.host + group(event), lastNewEpoch.get(sentinel));
            case "+elected-leader" -> {
                String earlier = leaders.putIfAbsent(term(sentinel, event), sentinel.host);
                require(earlier == null || earlier.equals(sentinel.host), "one leader per epoch");
            }
            case "+failover-state-wait-promotion" -> {
                String id = sentinel.sentinel.id();
                Map<String, String> votes = new HashMap<>(votes(term(sentinel, event)));
                votes.putIfAbsent(id, id);
                int count = Collections.frequency(votes.values(), id);
                require(allowsForce || count > world.electorate / 2, "a minority never promotes");
            }
            default -> {}
        }
    }

    private Term term(SimulatedSentinel sentinel, Event event) {
        return new Term(group(event), campaignEpochs.get(sentinel.host + group(event)));
    }

    private static String group(Event event) {
        String[] words = event.payload().split(" ");
        return words[words.length - 3];
    }

    private Map<String, String> votes(Term term) {
        return votesByVoter.computeIfAbsent(term, unseen -> new HashMap<>());
    }

    private Stream<SentinelState.GroupState> saved(String sentinelId, String group) {
        return world.sentinels.stream()
                .filter(sentinel -> sentinel.disk.myId().equals(sentinelId))
                .flatMap(sentinel -> sentinel.disk.groups().stream())
                .filter(state -> state.name().equals(group));
    }

    private static void require(boolean holds, String rule) {
        if (!holds) {
            throw new AssertionError("broken rule: " + rule);
        }
    }
}
