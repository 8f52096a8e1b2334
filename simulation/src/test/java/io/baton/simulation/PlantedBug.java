package io.baton.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.simulation.Setup.Trait;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import javax.tools.ToolProvider;

/** A mistake that is compiled into the product, to show that the search finds it and that its rule can fail. */
public enum PlantedBug implements LongPredicate {
    NO_FENCE(
            "replication/durable/LocalMember",
            "if (offered.epoch() < ledger().promisedEpoch()) {",
            "if (false) {",
            Rule.DURABLE_WRITES_STAY,
            durable(0),
            Incident.REVIVED_OLD_MASTER),
    POSITIONS_WITHOUT_EPOCHS(
            "protocol/peer/Position",
            "epoch != other.epoch ? Long.compare(epoch, other.epoch) : Long.compare(offset, other.offset)",
            "Long.compare(offset, other.offset)",
            Rule.DURABLE_WRITES_STAY,
            durable(0, Trait.UNGUARDED_MEMBERS),
            Incident.OUTRUN_SUCCESSOR),
    RESTARTED_MEMBER_COUNTS(
            "replication/durable/LocalMember",
            "if (position == null && ledger().epoch() > 0) {",
            "if (position == null && ledger().epoch() > 0) { position = Position.ORIGIN;",
            Rule.DURABLE_WRITES_STAY,
            durable(0),
            Incident.POWER_CUT_EVERYWHERE),
    NO_PROOF_FOR_WRITES_OF_NOTHING(
            "server/replication/DurableFeature",
            "exposure != ReplyExposure.READ",
            "exposure == ReplyExposure.FRESH_READ",
            Rule.HISTORY_IS_LINEARIZABLE,
            durable(62, Trait.UNGUARDED_MEMBERS, Trait.IDLE_FIRST_SERVER),
            Incident.PARTITION),
    NO_PROOF_FOR_FRESH_READS(
            "server/replication/DurableFeature",
            "exposure != ReplyExposure.READ",
            "exposure == ReplyExposure.WRITE",
            Rule.HISTORY_IS_LINEARIZABLE,
            durable(8, Trait.UNGUARDED_MEMBERS, Trait.IDLE_FIRST_SERVER, Trait.FRESH_READS),
            Incident.PARTITION),
    FOREIGN_MASTER_IS_FOLLOWED(
            "replication/durable/JoinAttempt",
            "member.ledger().isEstablished()",
            "false",
            Rule.MEMBERS_FOLLOW_NO_STRANGER,
            durable(2, Trait.UNGUARDED_MEMBERS, Trait.LISTED_ADDRESSES),
            Incident.STRANGER_AT_MASTERS_ADDRESS),
    TWINS_ARE_ONE_MEMBER(
            "replication/durable/TwinCheck",
            "JoinReply objection = judge(member, from);",
            "JoinReply objection = null;",
            Rule.A_MEMBER_IS_ONE_SERVER,
            durable(18),
            Incident.COPIED_FOLDER),
    EMPTY_FOUNDER_LEADS(
            "replication/durable/LocalMember",
            "position = Position.ORIGIN;",
            "position = new Position(0, 1);",
            Rule.DURABLE_WRITES_STAY,
            durable(7, Trait.FOUNDED_ON_DATA, Trait.TROUBLED_FOUNDING, Trait.LISTED_ADDRESSES, Trait.UNGUARDED_MEMBERS),
            Incident.SERVER_CRASH),
    FAILED_COMMAND_IS_ACKNOWLEDGED(
            "server/replication/MasterClient",
            "if (error == null) {",
            "if (true) {",
            Rule.REPLICAS_MATCH_THEIR_MASTER,
            durable(2),
            Incident.DISABLED_COMMAND),
    FILE_OUTRANKS_LEDGER(
            "replication/durable/Durability",
            "(members.isEmpty() || inLedger.isSized())",
            "!members.isEmpty() && inLedger.isSized()",
            Rule.DURABLE_WRITES_STAY,
            new Start(1, setup -> setup.mode() == Setup.Mode.DURABLE_BY_COMMAND),
            Incident.ORIGINAL_SERVER_CONFIGURATION,
            Incident.PARTITION),
    POSITION_IS_TAKEN_BEFORE_THE_COPY(
            "replication/durable/CatchUp",
            "context.replication().recovery().begin(donor.from(), details.card().history(), () -> {",
            "context.clock().schedule(0, () -> {",
            Rule.DURABLE_WRITES_STAY,
            durable(14),
            Incident.PROMOTION_BY_HAND,
            Incident.LAGGING_REPLICA,
            Incident.MOVING_PARTITION),
    OLDER_SNAPSHOT_IS_LOADED(
            List.of(
                    new Edit("replication/ConnectedReplicas", "&& !isMember(newcomer)", ""),
                    new Edit(
                            "replication/durable/DurableSyncPolicy",
                            "grant == null || offset >= grant.offset()",
                            "true")),
            Rule.DURABLE_WRITES_STAY,
            durable(0, Trait.SYNC_FROM_DISK),
            Incident.OVERLAPPING_SNAPSHOTS),

    SECOND_VOTE(
            "sentinel/failover/LocalVoter",
            "epoch > group.vote().epoch() &&",
            "epoch >= group.vote().epoch() &&",
            Rule.ONE_VOTE_PER_EPOCH,
            plain(33),
            Incident.SLOW_NETWORK,
            Incident.SERVER_CRASH),
    VOTE_BEFORE_ITS_SAVE(
            "server/sentinel/VoteBarrier",
            "holds.add(hold);",
            "",
            Rule.EPOCHS_ARE_STORED,
            plain(0),
            Incident.SERVER_CRASH),
    MINORITY_ELECTS(
            "sentinel/failover/CampaignStep",
            "if (peers.countWithLocal(granted) >= group.votesNeeded()) {",
            "if (true) {",
            Rule.ONE_LEADER_PER_EPOCH,
            plain(7),
            Incident.PARTITION),
    ACTS_IN_TILT(
            "sentinel/GroupCoordinator",
            "if (isTilted) {",
            "if (false) {",
            Rule.TILT_NEVER_ACTS,
            plain(3),
            Incident.CLOCK_JUMP,
            Incident.SERVER_CRASH);

    /** The groups that are tried, from a seed that has shown the bug. A change of the product may move that seed. */
    private record Start(long seed, Predicate<Setup> setups) {}

    /** The type is a path below {@code io/baton}, whose first part is also the module. */
    private record Edit(String type, String rightCode, String wrongCode) {}

    private final List<Edit> edits;
    private final Search search;
    private final long firstSeed;

    PlantedBug(String type, String rightCode, String wrongCode, Rule broken, Start start, Incident... exposing) {
        this(List.of(new Edit(type, rightCode, wrongCode)), broken, start, exposing);
    }

    PlantedBug(List<Edit> edits, Rule broken, Start start, Incident... exposing) {
        this.edits = edits;
        firstSeed = start.seed();
        search = new Search(start.setups(), Set.of(exposing), Set.of(broken));
    }

    private static Start plain(long seed) {
        return new Start(seed, setup -> !setup.isDurable());
    }

    private static Start durable(long seed, Trait... traits) {
        return new Start(
                seed,
                setup -> setup.mode() == Setup.Mode.DURABLE && setup.traits().containsAll(List.of(traits)));
    }

    long firstSeed() {
        return firstSeed;
    }

    /** Whether the story of this seed breaks the bug's rule, on the product that was loaded with this class. */
    @Override
    public boolean test(long seed) {
        return search.play(seed).violation().isPresent();
    }

    /** Compiles the bug into the folder, and returns this same constant on a product that has it. */
    LongPredicate plantIn(Path folder) throws IOException, ReflectiveOperationException {
        List<String> arguments = new ArrayList<>(
                List.of("-proc:none", "-cp", System.getProperty("java.class.path"), "-d", folder.toString()));
        for (Edit edit : edits) {
            Path file = Path.of(
                    System.getProperty("baton.home"),
                    edit.type().split("/", 2)[0],
                    "src/main/java/io/baton",
                    edit.type() + ".java");
            String source = Files.readString(file);
            assertThat(source).as("the source of %s", edit.type()).contains(edit.rightCode());
            arguments.add(Files.writeString(
                            folder.resolve(file.getFileName()), source.replace(edit.rightCode(), edit.wrongCode()))
                    .toString());
        }
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)))
                .as("the compiler's exit status")
                .isZero();
        return (LongPredicate) new PatchedProduct(folder)
                .loadClass(PlantedBug.class.getName())
                .getField(name())
                .get(null);
    }
}
