package io.baton.replication.durable;

import io.baton.protocol.peer.Epochs;
import io.baton.protocol.peer.Position;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What a member keeps on disk.
 *
 * @param name who it is: its id, or in a list of addresses its address; empty until that is known
 * @param promisedEpoch it acknowledges no master of an earlier epoch
 * @param knowsItsPromises in a list of addresses, false until it is sure to know every promise that its address gave. An id is new with its
 *     ledger, and has given none.
 * @param epoch that of the last master that it accepted; zero if there was none
 * @param members those of that epoch
 * @param isFounder whether its data is what the group began with
 * @param floor data that was loaded at this position or later holds all that it acknowledged; null if none does
 * @param dump where the data stood at an orderly stop, so that a dump from there is known to be at the floor
 */
public record Ledger(
        String name,
        long promisedEpoch,
        boolean knowsItsPromises,
        long epoch,
        Members members,
        boolean isFounder,
        @Nullable Position floor,
        @Nullable String dump) {
    public static final Ledger BLANK = new Ledger("", 0, false, 0, Members.NONE, false, null, null);

    /** Version 1 has a list of addresses, so the builds that know no other still read such a ledger. */
    private static final String VERSION_OF_ADDRESSES = "1";

    private static final String VERSION_OF_IDS = "2";
    private static final String NOTHING = "-";

    /** Throws {@link IllegalArgumentException}, naming the problem, if these are not a ledger's lines. */
    public static Ledger parse(List<String> lines) {
        Map<String, String> fields = new HashMap<>();
        lines.stream()
                .map(line -> line.strip().split("\\s+", 2))
                .filter(words -> words.length == 2)
                .forEach(words -> fields.put(words[0], words[1]));
        UnaryOperator<String> field = name -> {
            String value = fields.get(name);
            if (value == null) {
                throw new IllegalArgumentException("it has no " + name + " line");
            }
            return value.equals(NOTHING) ? "" : value;
        };
        if (!List.of(VERSION_OF_ADDRESSES, VERSION_OF_IDS).contains(field.apply("version"))) {
            throw new IllegalArgumentException("its version is not 1 or 2, so a later Baton wrote it");
        }
        String dump = field.apply("dump");
        return new Ledger(
                fields.containsKey("name") ? field.apply("name") : "",
                Epochs.parse(field.apply("promised-epoch")),
                field.apply("recalled").equals("yes"),
                Epochs.parse(field.apply("epoch")),
                Members.parse(field.apply("members")),
                "yes".equals(fields.get("founder")),
                Position.parse(field.apply("floor")),
                dump.isEmpty() ? null : dump);
    }

    public List<String> toLines() {
        return List.of(
                "# Written by Baton: what this member of a durable group has promised. Never copy or restore it.",
                "version " + (members.isSized() ? VERSION_OF_IDS : VERSION_OF_ADDRESSES),
                "name " + (name.isEmpty() ? NOTHING : name),
                "promised-epoch " + promisedEpoch,
                "recalled " + (knowsItsPromises ? "yes" : "no"),
                "epoch " + epoch,
                "members " + (members.isEmpty() ? NOTHING : members),
                "founder " + (isFounder ? "yes" : "no"),
                "floor " + (floor == null ? NOTHING : floor),
                "dump " + (dump == null ? NOTHING : dump));
    }

    Ledger promising(long later) {
        return new Ledger(
                name, Math.max(promisedEpoch, later), knowsItsPromises, epoch, members, isFounder, floor, dump);
    }

    Ledger accepting(long newEpoch, Members newMembers) {
        return new Ledger(
                name,
                Math.max(promisedEpoch, newEpoch),
                knowsItsPromises,
                newEpoch,
                newMembers,
                isFounder,
                floor,
                dump);
    }

    Ledger asFounder(boolean flag) {
        return new Ledger(name, promisedEpoch, knowsItsPromises, epoch, members, flag, floor, dump);
    }

    /** Whether it is of a group that may have acknowledged writes. One that is still short of a majority has not. */
    boolean isEstablished() {
        return epoch > 0 && !members.isShort();
    }

    Ledger named(String newName) {
        return new Ledger(newName, promisedEpoch, knowsItsPromises, epoch, members, isFounder, floor, dump);
    }

    Ledger withFloor(@Nullable Position newFloor, @Nullable String newDump) {
        return new Ledger(name, promisedEpoch, knowsItsPromises, epoch, members, isFounder, newFloor, newDump);
    }

    Ledger asRecalled() {
        return new Ledger(name, promisedEpoch, true, epoch, members, isFounder, floor, dump);
    }
}
