package io.baton.simulation;

import io.baton.platform.sim.SimulatedLink;
import io.baton.platform.sim.SimulatedNetwork;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.peer.Hello;
import io.baton.sentinel.config.Period;
import io.baton.server.harness.SimulatedNode;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Checks the sentinels' elections as they happen, by what the sentinels send, log and have synced to disk. */
final class ElectionRules implements SimulatedNetwork.Tap {
    private static final Pattern VOTE_REQUEST = Pattern.compile(
            "(?i)is-master-down-by-addr\r\n(?:.*\r\n){5}(?<epoch>\\d+)\r\n\\$40\r\n(?<leader>\\w{40})\r\n");
    private static final Pattern VOTE_REPLY =
            Pattern.compile("\\*3\r\n:[01]\r\n\\$40\r\n(?<leader>\\w{40})\r\n:(?<epoch>\\d+)\r\n");
    private static final String HELLO_START = Hello.CHANNEL + "\r\n$";
    private static final Pattern ACTION = Pattern.compile("\\+(sdown master|odown|try-failover|elected-leader"
            + "|failover-state-wait-promotion|slave-reconf-sent|convert-to-slave|fix-slave-config) ");
    private static final List<String> EPOCH_OPTIONS = List.of("current-epoch", "config-epoch", "leader-epoch");

    /** What is known of a sentinel since it got its id. */
    private static final class Voter {
        final Host host;
        final Map<Long, String> votes = new HashMap<>();
        final Map<String, Long> storedEpochs = new HashMap<>();
        long latestEpoch;
        long campaignEpoch;
        long tiltedUntilMillis;

        Voter(Host host) {
            this.host = host;
        }
    }

    private final SimulatedNetwork network;
    private final Journal journal;
    private final Map<Host, Voter> voters = new LinkedHashMap<>();
    private final Map<Long, Host> leaders = new HashMap<>();
    private final Map<Long, Address> masters = new HashMap<>();
    private boolean needsMajority = true;

    ElectionRules(SimulatedNetwork network, Journal journal) {
        this.network = network;
        this.journal = journal;
    }

    void watch(Host sentinel) {
        voters.put(sentinel, new Voter(sentinel));
        sentinel.onLog(message -> onLogged(voters.get(sentinel), message));
        sentinel.onStart(() -> {
            voters.get(sentinel).tiltedUntilMillis = 0;
            readStoredEpochs(voters.get(sentinel));
        });
    }

    /** An operator has taken the sentinel's state away, and with it what it had promised. */
    void onStateLost(Host sentinel) {
        voters.put(sentinel, new Voter(sentinel));
        needsMajority = false;
    }

    /** An operator has asked for a failover that goes ahead without a majority. */
    void onForcedFailover() {
        needsMajority = false;
    }

    /** Sentinels that have not met yet each take themselves for a majority. */
    void onFaultsBeforeTheyMet() {
        needsMajority = false;
    }

    /** The jump is longer than the one that starts a TILT. */
    void onClockJump(Host sentinel) {
        voters.get(sentinel).tiltedUntilMillis = network.nowMillis() + Period.TILT_PERIOD.defaultMillis();
    }

    @Override
    public Bytes onSent(SimulatedLink from, Bytes data) {
        // Pings and their answers are most of the traffic, and are too short to hold an id.
        if (data.length() > 40) {
            for (Voter voter : voters.values()) {
                if (voter.host.node().isAlive() && voter.host.node().platform().isCaller()) {
                    onSentBy(voter, data.toString());
                }
            }
        }
        return data;
    }

    private void onSentBy(Voter voter, String text) {
        for (Pattern form : List.of(VOTE_REQUEST, VOTE_REPLY)) {
            for (Matcher vote = form.matcher(text); vote.find(); ) {
                onVote(voter, Long.parseLong(vote.group("epoch")), vote.group("leader"));
            }
        }
        for (int at = text.indexOf(HELLO_START); at >= 0; at = text.indexOf(HELLO_START, at + 1)) {
            int start = text.indexOf('\n', at + HELLO_START.length()) + 1;
            onHello(voter, Hello.parse(text.substring(start, text.indexOf('\r', start))));
        }
    }

    /** A request for votes is the candidate's vote for itself. */
    private void onVote(Voter voter, long epoch, String leader) {
        String earlier = voter.votes.putIfAbsent(epoch, leader);
        if (earlier != null && !earlier.equals(leader)) {
            journal.broke(Rule.ONE_VOTE_PER_EPOCH, voter.host + " votes for two sentinels in epoch " + epoch);
        }
        requireStored(voter, "leader-epoch", epoch);
    }

    private void onHello(Voter voter, Hello hello) {
        if (hello == null) {
            return;
        }
        requireStored(voter, "config-epoch", hello.configEpoch());
        Address earlier = masters.putIfAbsent(hello.configEpoch(), hello.master());
        if (needsMajority && earlier != null && !earlier.equals(hello.master())) {
            journal.broke(
                    Rule.ONE_LEADER_PER_EPOCH,
                    voter.host + " names " + hello.master() + " for epoch " + hello.configEpoch() + ", not " + earlier);
        }
    }

    private void onLogged(Voter voter, String message) {
        if (network.nowMillis() < voter.tiltedUntilMillis
                && ACTION.matcher(message).lookingAt()) {
            journal.broke(Rule.TILT_NEVER_ACTS, voter.host + " logs " + message);
        }
        String[] words = message.split(" ", 3);
        switch (words[0]) {
            case "+new-epoch" -> voter.latestEpoch = Long.parseLong(words[1]);
            case "+try-failover" -> voter.campaignEpoch = voter.latestEpoch;
            case "+elected-leader" -> onElected(voter);
            case "+failover-state-wait-promotion" -> onPromoting(voter);
            default -> {}
        }
    }

    private void onElected(Voter leader) {
        Host earlier = leaders.putIfAbsent(leader.campaignEpoch, leader.host);
        if (needsMajority && earlier != null && earlier != leader.host) {
            journal.broke(
                    Rule.ONE_LEADER_PER_EPOCH, earlier + " and " + leader.host + " lead epoch " + leader.campaignEpoch);
        }
    }

    private void onPromoting(Voter leader) {
        String id = storedValue(leader.host.node().read(leader.host.node().configFile()), "myid");
        long votes = voters.values().stream()
                .filter(voter -> id.equals(voter.votes.getOrDefault(leader.campaignEpoch, voter == leader ? id : "")))
                .count();
        if (needsMajority && votes <= voters.size() / 2) {
            journal.broke(
                    Rule.ONE_LEADER_PER_EPOCH,
                    leader.host + " promotes with " + votes + " of " + voters.size() + " votes");
        }
    }

    private void requireStored(Voter voter, String option, long epoch) {
        if (voter.storedEpochs.getOrDefault(option, 0L) < epoch) {
            readStoredEpochs(voter);
            if (voter.storedEpochs.get(option) < epoch) {
                journal.broke(Rule.EPOCHS_ARE_STORED, voter.host + " sends " + option + " " + epoch + " unsynced");
            }
        }
    }

    private void readStoredEpochs(Voter voter) {
        SimulatedNode node = voter.host.node();
        String file = node.disk().syncedContent(node.configFile());
        for (String option : EPOCH_OPTIONS) {
            long epoch = Long.parseLong(storedValue(file, option));
            Long earlier = voter.storedEpochs.put(option, epoch);
            if (earlier != null && earlier > epoch) {
                journal.broke(
                        Rule.EPOCHS_ARE_STORED,
                        voter.host + " has " + option + " " + epoch + " on disk, after " + earlier);
            }
        }
    }

    /** The last word of the option's last line, or 0. */
    private static String storedValue(String file, String option) {
        int start = file.lastIndexOf("\nsentinel " + option + " ");
        if (start < 0) {
            return "0";
        }
        int end = file.indexOf('\n', start + 1);
        return file.substring(file.lastIndexOf(' ', end) + 1, end);
    }
}
