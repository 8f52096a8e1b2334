package io.baton.protocol.peer;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a server in durable mode says of itself: the {@code sync_} fields of {@code INFO replication}.
 *
 * @param members the list of the epoch, each by its id or as {@code host:port}
 * @param name its own entry in a list of members, or {@link #NO_NAME}
 * @param epoch that of the last master that it accepted
 * @param position null while it may lack writes that it acknowledged
 * @param leadership null on a replica
 * @param extras null from a build that knows only lists of addresses, and cannot copy a member
 * @param problem in words, or empty
 */
public record MemberReport(
        List<String> members,
        String name,
        MemberState state,
        long epoch,
        long promisedEpoch,
        @Nullable Position position,
        @Nullable Leadership leadership,
        @Nullable Extras extras,
        String problem) {
    /** The name of a server that has not found itself in any list of members. */
    public static final String NO_NAME = "-";

    static final String MEMBERS = "sync_members";
    static final String EPOCH = "sync_epoch";
    static final String PROMISED_EPOCH = "sync_promised_epoch";

    /**
     * What only a master reports.
     *
     * @param memberOffsets how much each member has acknowledged, in the order of the list; -1 for nothing
     */
    public record Leadership(boolean isElected, long committedOffset, List<Long> memberOffsets) {}

    /**
     * What has no part in the vote.
     *
     * @param size how many members the group is to have; zero if its list is of addresses
     * @param addresses where the members were seen last, in the order of the list
     * @param recoversByItself whether it has {@code sync-recovery all-members}
     * @param recoveredEpoch the epoch in which it did so lately, or zero
     */
    public record Extras(int size, List<String> addresses, boolean recoversByItself, long recoveredEpoch) {}

    static MemberReport read(InfoFields info) {
        String list = info.text(MEMBERS);
        List<String> members = list.isEmpty() ? List.of() : List.of(list.split(",", -1));
        long dataEpoch = info.number("sync_data_epoch", -1);
        return new MemberReport(
                members,
                info.text("sync_member"),
                MemberState.parse(info.text("sync_state")),
                info.number(EPOCH, 0),
                info.number(PROMISED_EPOCH, 0),
                dataEpoch < 0 ? null : new Position(dataEpoch, info.number("sync_data_offset", 0)),
                info.has("sync_elected") ? readLeadership(info, members.size()) : null,
                info.has("sync_size") ? readExtras(info, members) : null,
                info.text("sync_problem"));
    }

    /** The names and values, in order. */
    public Map<String, String> fields() {
        Map<String, String> fields = new LinkedHashMap<>();
        fields.put(MEMBERS, String.join(",", members));
        fields.put("sync_member", name);
        fields.put("sync_state", state.spelling());
        fields.put(EPOCH, Long.toString(epoch));
        fields.put(PROMISED_EPOCH, Long.toString(promisedEpoch));
        fields.put("sync_data_epoch", Long.toString(position == null ? -1 : position.epoch()));
        fields.put("sync_data_offset", Long.toString(position == null ? -1 : position.offset()));
        if (extras != null) {
            fields.put("sync_size", Integer.toString(extras.size()));
            fields.put("sync_addresses", String.join(",", extras.addresses()));
            fields.put("sync_recovery", extras.recoversByItself() ? "all-members" : "manual");
            fields.put("sync_recovered_epoch", Long.toString(extras.recoveredEpoch()));
        }
        if (leadership != null) {
            fields.put("sync_elected", InfoFields.spell(leadership.isElected()));
            fields.put("sync_committed_offset", Long.toString(leadership.committedOffset()));
            for (int i = 0; i < members.size(); i++) {
                fields.put(
                        "sync_member" + i,
                        "address=" + addresses().get(i) + ",offset="
                                + leadership.memberOffsets().get(i));
            }
        }
        if (!problem.isEmpty()) {
            fields.put("sync_problem", problem);
        }
        return fields;
    }

    /** Where the members are, in the order of the list. */
    public List<String> addresses() {
        return extras == null ? members : extras.addresses();
    }

    public int majority() {
        return VotingRule.majorityOf(members.size());
    }

    /** Whether it counts toward a majority. */
    public boolean countsTowardMajority() {
        return position != null && members.contains(name);
    }

    /** Whether it is a member, or is configured to become one, which it may be without having heard of it. */
    public boolean isListed() {
        return !name.equals(NO_NAME);
    }

    public boolean isElected() {
        return leadership != null && leadership.isElected();
    }

    public boolean isLeading() {
        return state == MemberState.LEADING;
    }

    public boolean isRefusing() {
        return state == MemberState.REFUSING;
    }

    /** Whether the servers that gave these reports would elect this one. Its own report counts only if it is among them. */
    public boolean wouldBeElectedBy(Collection<MemberReport> voters) {
        return hasMajorityAt(position, voters);
    }

    /** Whether they would elect it once it has copied the one of them that holds most, and that it can copy. */
    public boolean couldCatchUpWith(Collection<MemberReport> voters) {
        return extras != null
                && position != null
                && voters.stream()
                        .filter(donor -> donor.extras != null && members.contains(donor.name))
                        .anyMatch(donor -> hasMajorityAt(donor.position, voters));
    }

    private boolean hasMajorityAt(@Nullable Position candidate, Collection<MemberReport> voters) {
        return VotingRule.hasMajority(
                members,
                member -> voters.stream()
                        .anyMatch(
                                voter -> voter.name.equals(member) && VotingRule.supports(voter.position, candidate)));
    }

    private static Extras readExtras(InfoFields info, List<String> members) {
        List<String> addresses = List.of(info.text("sync_addresses").split(",", -1));
        return new Extras(
                (int) info.number("sync_size", 0),
                addresses.size() == members.size() ? addresses : members,
                info.text("sync_recovery").equals("all-members"),
                info.number("sync_recovered_epoch", 0));
    }

    private static Leadership readLeadership(InfoFields info, int memberCount) {
        List<Long> offsets = new ArrayList<>(memberCount);
        for (int i = 0; i < memberCount; i++) {
            offsets.add(InfoFields.numberIn(InfoFields.part(info.text("sync_member" + i), "offset="), -1));
        }
        return new Leadership(info.flag("sync_elected"), info.number("sync_committed_offset", -1), offsets);
    }
}
