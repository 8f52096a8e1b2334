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
 * @param members the list of the epoch, each as {@code host:port}
 * @param name its own entry in a list of members, or {@link #NO_NAME}
 * @param epoch that of the last master that it accepted
 * @param position null while it may lack writes that it acknowledged
 * @param leadership null on a replica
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
        if (leadership != null) {
            fields.put("sync_elected", InfoFields.spell(leadership.isElected()));
            fields.put("sync_committed_offset", Long.toString(leadership.committedOffset()));
            for (int i = 0; i < members.size(); i++) {
                fields.put(
                        "sync_member" + i,
                        "address=" + members.get(i) + ",offset="
                                + leadership.memberOffsets().get(i));
            }
        }
        if (!problem.isEmpty()) {
            fields.put("sync_problem", problem);
        }
        return fields;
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
        return VotingRule.hasMajority(
                members,
                member -> voters.stream()
                        .anyMatch(voter -> voter.name.equals(member) && VotingRule.supports(voter.position, position)));
    }

    private static Leadership readLeadership(InfoFields info, int memberCount) {
        List<Long> offsets = new ArrayList<>(memberCount);
        for (int i = 0; i < memberCount; i++) {
            offsets.add(InfoFields.numberIn(InfoFields.part(info.text("sync_member" + i), "offset="), -1));
        }
        return new Leadership(info.flag("sync_elected"), info.number("sync_committed_offset", -1), offsets);
    }
}
