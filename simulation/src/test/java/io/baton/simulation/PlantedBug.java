package io.baton.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.function.LongPredicate;
import javax.tools.ToolProvider;

/** A mistake that is compiled into the product, to show that the search finds it and that its rule can fail. */
public enum PlantedBug implements LongPredicate {
    NO_FENCE(
            "replication/durable/LocalMember",
            "if (offered.epoch() < ledger().promisedEpoch()) {",
            "if (false) {",
            Rule.DURABLE_WRITES_STAY,
            Incident.REVIVED_OLD_MASTER),
    POSITIONS_WITHOUT_EPOCHS(
            "protocol/peer/Position",
            "epoch != other.epoch ? Long.compare(epoch, other.epoch) : Long.compare(offset, other.offset)",
            "Long.compare(offset, other.offset)",
            Rule.DURABLE_WRITES_STAY,
            Incident.MOVING_PARTITION,
            Incident.PROMOTION_BY_HAND,
            Incident.SERVER_CRASH),
    RESTARTED_MEMBER_COUNTS(
            "replication/durable/LocalMember",
            "if (position == null && ledger().epoch() > 0) {",
            "if (position == null && ledger().epoch() > 0) { position = Position.ORIGIN;",
            Rule.DURABLE_WRITES_STAY,
            Incident.POWER_CUT_EVERYWHERE),
    SECOND_VOTE(
            "sentinel/failover/LocalVoter",
            "epoch > group.vote().epoch() &&",
            "epoch >= group.vote().epoch() &&",
            Rule.ONE_VOTE_PER_EPOCH,
            Incident.SLOW_NETWORK,
            Incident.SERVER_CRASH),
    VOTE_BEFORE_ITS_SAVE(
            "server/sentinel/VoteBarrier", "holds.add(hold);", "", Rule.EPOCHS_ARE_STORED, Incident.SERVER_CRASH),
    MINORITY_ELECTS(
            "sentinel/failover/CampaignStep",
            "if (peers.countWithLocal(granted) >= group.votesNeeded()) {",
            "if (true) {",
            Rule.ONE_LEADER_PER_EPOCH,
            Incident.PARTITION),
    ACTS_IN_TILT(
            "sentinel/GroupCoordinator",
            "if (isTilted) {",
            "if (false) {",
            Rule.TILT_NEVER_ACTS,
            Incident.CLOCK_JUMP,
            Incident.SERVER_CRASH);

    private final String type;
    private final String rightCode;
    private final String wrongCode;
    private final Search search;

    /** The type is a path below {@code io/baton}, whose first part is also the module. */
    PlantedBug(String type, String rightCode, String wrongCode, Rule broken, Incident... exposing) {
        this.type = type;
        this.rightCode = rightCode;
        this.wrongCode = wrongCode;
        Setup.Mode mode = broken == Rule.DURABLE_WRITES_STAY ? Setup.Mode.DURABLE : Setup.Mode.PLAIN;
        search = new Search(setup -> setup.mode() == mode, Set.of(exposing), Set.of(broken), Set.of());
    }

    /** Whether the story of this seed breaks the bug's rule, on the product that was loaded with this class. */
    @Override
    public boolean test(long seed) {
        return search.play(seed).violation().isPresent();
    }

    /** Compiles the bug into the folder, and returns this same constant on a product that has it. */
    LongPredicate plantIn(Path folder) throws IOException, ReflectiveOperationException {
        Path file = Path.of(
                System.getProperty("baton.home"), type.split("/", 2)[0], "src/main/java/io/baton", type + ".java");
        String source = Files.readString(file);
        assertThat(source).as("the source of %s", type).containsOnlyOnce(rightCode);
        Path changed = Files.writeString(folder.resolve(file.getFileName()), source.replace(rightCode, wrongCode));
        String[] arguments = {
            "-proc:none", "-cp", System.getProperty("java.class.path"), "-d", folder.toString(), changed.toString()
        };
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments))
                .as("the compiler's exit status")
                .isZero();
        return (LongPredicate) new PatchedProduct(folder)
                .loadClass(PlantedBug.class.getName())
                .getField(name())
                .get(null);
    }
}
