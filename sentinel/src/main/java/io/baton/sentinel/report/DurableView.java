package io.baton.sentinel.report;

import io.baton.protocol.peer.MemberReport;
import io.baton.protocol.peer.MemberState;
import io.baton.sentinel.group.Affiliation;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.MonitoredServer;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A durable group's members, as the servers that answer one sentinel last reported them.
 *
 * @param committedOffset what a majority has; null unless an elected master answers and has committed something
 */
public record DurableView(
        long epoch, int majority, @Nullable Long committedOffset, List<MemberView> members) {

    /**
     * A member. Its state and promise are null while it does not answer.
     *
     * @param acknowledgedOffset what the master knows it to have, or null
     */
    public record MemberView(
            String name,
            String address,
            @Nullable MemberState state,
            boolean hasVote,
            @Nullable Long promisedEpoch,
            @Nullable Long acknowledgedOffset) {}

    /** Null if no server that answers has a list of members. */
    static @Nullable DurableView of(MonitoredGroup group) {
        List<MemberReport> reports = group.servers().stream()
                .filter(server -> server.link().isKeepingUp() && server.affiliation() != Affiliation.STRANGER)
                .map(MonitoredServer::memberReport)
                .filter(Objects::nonNull)
                .toList();
        return reports.stream()
                .filter(report -> !report.members().isEmpty())
                .max(Comparator.comparingLong(MemberReport::epoch).thenComparing(MemberReport::isElected))
                .map(latest -> accordingTo(latest, reports))
                .orElse(null);
    }

    public long votes() {
        return members.stream().filter(MemberView::hasVote).count();
    }

    private static DurableView accordingTo(MemberReport latest, List<MemberReport> reports) {
        MemberReport.Leadership leadership = latest.leadership();
        return new DurableView(
                latest.epoch(),
                latest.majority(),
                leadership != null && leadership.isElected() ? known(leadership.committedOffset()) : null,
                IntStream.range(0, latest.members().size())
                        .mapToObj(index -> member(latest, index, reports))
                        .toList());
    }

    private static MemberView member(MemberReport latest, int index, List<MemberReport> reports) {
        String name = latest.members().get(index);
        MemberReport own = reports.stream()
                .filter(report -> report.name().equals(name))
                .findFirst()
                .orElse(null);
        MemberReport.Leadership leadership = latest.leadership();
        return new MemberView(
                name,
                latest.addresses().get(index),
                own == null ? null : own.state(),
                own != null && own.countsTowardMajority(),
                own == null ? null : own.promisedEpoch(),
                leadership == null ? null : known(leadership.memberOffsets().get(index)));
    }

    private static @Nullable Long known(long offset) {
        return offset < 0 ? null : offset;
    }
}
