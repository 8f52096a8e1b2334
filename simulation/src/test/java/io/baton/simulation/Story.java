package io.baton.simulation;

import io.baton.protocol.peer.MemberReport;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * One seed: a group starts, and goes through a few episodes. In each, some incidents strike, the faults end, and the
 * rules are checked on the group that comes out of it.
 */
final class Story {
    private static final int MAX_EPISODES = 2;
    private static final int MAX_INCIDENTS = 4;
    /** How soon a role must be stored once a full disk has room again. */
    private static final int STORE_AGAIN_MILLIS = 3000;

    private final World world;
    private final Journal journal;
    private final List<Incident> possible;

    private Host settledMaster;

    Story(World world, List<Incident> possible) {
        this.world = world;
        this.possible = possible;
        journal = world.journal();
        settledMaster = world.master();
    }

    /** Ends at the first broken rule, which the journal then has. */
    void play() {
        boolean isWhole = foundGroup();
        for (int left = 1 + world.random().nextInt(MAX_EPISODES); isWhole && left > 0; left--) {
            isWhole = playEpisode();
        }
        if (isWhole && !world.sentinels().isEmpty() && world.random().nextInt(4) == 0) {
            new DoctorsVisit(world).play();
        }
    }

    private boolean foundGroup() {
        Setup setup = world.setup();
        boolean hasLine = setup.mode() == Setup.Mode.DURABLE;
        List<String> foundingData = hasLine && setup.has(Setup.Trait.FOUNDED_ON_DATA)
                ? List.of(Operator.writeBeforeFounding(world))
                : List.of();
        if (hasLine) {
            world.promise().beginAfresh();
        }
        world.servers().forEach(Host::startIfDown);
        world.advance(world.random().nextInt(hasLine && setup.has(Setup.Trait.TROUBLED_FOUNDING) ? 20 : 200));
        world.addSentinels();
        if (hasLine) {
            return completeFounding(foundingData);
        }
        boolean isWhole = recoverAndCheck();
        if (!isWhole || !setup.isDurable()) {
            return isWhole;
        }
        Operator.switchDurableModeOn(world);
        world.promise().beginAfresh();
        return completeFounding(List.of());
    }

    private boolean completeFounding(List<String> foundingData) {
        Promise.Invocation before = world.promise().invoke();
        if (world.setup().has(Setup.Trait.TROUBLED_FOUNDING)) {
            world.servers().forEach(server -> server.folder().backUp());
            world.advance(world.random().nextInt(60));
            world.electionRules().onFaultsBeforeTheyMet();
            strikeSome(true);
        }
        if (world.conditions().sparedTheFounder()) {
            foundingData.forEach(write -> world.promise().onShown(before, write, 1));
        }
        return recoverAndCheck();
    }

    private boolean playEpisode() {
        world.advance(world.random().nextInt(Setup.DOWN_AFTER_MILLIS));
        Operator.takeBackups(world);
        int acknowledgedBefore = world.writes().acknowledged().size();
        List<Incident> episode = strikeSome(false);
        boolean isWhole = recoverAndCheck();
        if (isWhole && Incident.isPlannedHandover(episode)) {
            checkHandover(acknowledgedBefore);
        }
        return isWhole && journal.violation().isEmpty();
    }

    private List<Incident> strikeSome(boolean isFounding) {
        List<Incident> episode = new ArrayList<>();
        for (int left = 1 + world.random().nextInt(MAX_INCIDENTS); left > 0; left--) {
            List<Incident> choices = possible.stream()
                    .filter(incident -> incident.canStrike(world, !isFounding && episode.isEmpty()))
                    .toList();
            if (!choices.isEmpty()) {
                Incident incident = world.any(choices);
                episode.add(incident);
                world.conditions().onIncident(episode, isFounding);

                incident.strike(world);
                world.advance(world.anyDowntimeMillis());
            }
        }

        return episode;
    }

    /** Returns whether every server is back in the group, with no rule broken. */
    private boolean recoverAndCheck() {
        Optional<Recovery.Settled> recovered =
                new Recovery(world, settledMaster).await(world.conditions().mayLackMajority());
        Map<Host, List<String>> held = world.dataRules().heldSoFar();
        Map<Host, List<String>> data = new LinkedHashMap<>();
        world.servers().forEach(server -> server.writes().ifPresent(writes -> data.put(server, writes)));
        if (data.size() < world.servers().size()) {
            return recovered.isPresent() && recoverAndCheck();
        }
        world.dataRules().check(held, data);
        if (recovered.isEmpty()) {
            return false;
        }
        Recovery.Settled group = recovered.get();
        settledMaster = group.master();
        checkData(group, data);
        checkNames(group);
        if (world.isBackup(group.master())) {
            journal.broke(Rule.BACKUP_IS_NEVER_PROMOTED, group.master() + " is the master");
        }
        world.servers().forEach(this::checkFile);
        return group.followers().size() == world.servers().size() - 1
                && journal.violation().isEmpty();
    }

    private void checkData(Recovery.Settled group, Map<Host, List<String>> data) {
        List<String> mastersData = upTo(group.lastWrite(), data.get(group.master()));
        List<String> missing = world.promise().missingFrom(mastersData);
        if (!missing.isEmpty()) {
            journal.broke(Rule.DURABLE_WRITES_STAY, group.master() + " lacks " + Writes.describe(missing));
        }
        for (Host replica : group.followers()) {
            if (!upTo(group.lastWrite(), data.get(replica)).equals(mastersData)) {
                journal.broke(
                        Rule.REPLICAS_MATCH_THEIR_MASTER,
                        replica + " has " + Writes.describe(data.get(replica)) + ", and " + group.master() + " has "
                                + Writes.describe(mastersData));
            }
        }
        data.forEach((server, writes) -> {
            List<String> refused = world.writes().refusedAmong(writes);
            if (!refused.isEmpty()) {
                journal.broke(Rule.REFUSED_WRITES_NEVER_RUN, server + " has " + Writes.describe(refused));
            }
            if (world.writes().splitsATransaction(writes)) {
                journal.broke(Rule.REPLICAS_MATCH_THEIR_MASTER, server + " has half of a transaction");
            }
        });
    }

    private void checkNames(Recovery.Settled group) {
        if (world.setup().isDurable() && hasTwins(group)) {
            // One of two servers with the same address as their name may be about to look again.
            world.advance(Setup.DOWN_AFTER_MILLIS);
            if (hasTwins(group)) {
                journal.broke(Rule.A_MEMBER_IS_ONE_SERVER, "two servers have the same sync_member");
            }
        }
    }

    private static boolean hasTwins(Recovery.Settled group) {
        List<String> names = Stream.concat(Stream.of(group.master()), group.followers().stream())
                .map(server -> server.replicationInfo().getOrDefault("sync_member", MemberReport.NO_NAME))
                .filter(name -> !name.equals(MemberReport.NO_NAME))
                .toList();
        return Set.copyOf(names).size() < names.size();
    }

    private void checkHandover(int acknowledgedBefore) {
        List<String> acknowledged = world.writes().acknowledged();
        List<String> lost = new ArrayList<>(acknowledged.subList(acknowledgedBefore, acknowledged.size()));
        world.master().writes().ifPresent(data -> {
            lost.removeAll(data);
            if (!lost.isEmpty()) {
                journal.broke(Rule.HANDOVER_LOSES_NOTHING, world.master() + " lacks " + Writes.describe(lost));
            }
        });
    }

    private void checkFile(Host server) {
        if (server.hasHadFullDisk() && mismatchOfFile(server).isPresent()) {
            world.advance(STORE_AGAIN_MILLIS);
        }
        mismatchOfFile(server).ifPresent(how -> journal.broke(Rule.FILES_AGREE_WITH_ROLES, how));
    }

    /** The role may change while it is being asked for, so the file counts both before and after the question. */
    private static Optional<String> mismatchOfFile(Host server) {
        List<String> before = server.folder().configured("replicaof ");
        Map<String, String> info = server.replicationInfo();
        List<String> after = server.folder().configured("replicaof ");
        List<String> reported = info.containsKey("master_host")
                ? List.of("replicaof " + info.get("master_host") + " " + info.get("master_port"))
                : List.of();
        return info.isEmpty() || reported.equals(before) || reported.equals(after)
                ? Optional.empty()
                : Optional.of(server + " reports " + reported + ", and its file has " + after);
    }

    private static List<String> upTo(String last, List<String> writes) {
        return writes.subList(0, writes.indexOf(last) + 1);
    }
}
