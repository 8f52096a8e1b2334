package io.baton.protocol.peer;

import io.baton.protocol.Address;
import io.baton.protocol.Hosts;
import io.baton.protocol.resp.Reply;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a server introduces itself to another: who it is, what it holds and whom it follows. Baton sends one in the
 * handshake. For Redis, one is made from {@code INFO}.
 *
 * @param identity null if the server keeps no history, as Redis does
 * @param following null on a master
 * @param isLoading whether its data is not there yet, so that {@code holding} says nothing
 * @param backlogOffset the earliest offset from which it can resume a replica; -1 if it has no backlog
 */
public record ServerCard(
        @Nullable Identity identity,
        Holding holding,
        @Nullable Following following,
        boolean isLoading,
        long backlogOffset) {

    /** The capability by which {@code REPLCONF} asks for a card. Redis answers a plain OK to any that it does not know. */
    public static final String CAPABILITY = "baton-history";

    /** The option of {@code REPLCONF} with which a replica shows its card to a master that it will not copy. */
    public static final String REFUSAL_OPTION = "baton-refused";

    /** The one with which a server that has a new address shows its card to those that it knew before. */
    public static final String MOVE_OPTION = "baton-moved";

    private static final String OK = "OK ";

    /**
     * Who a Baton server is.
     *
     * @param nodeId lasts as long as its folder
     * @param runId changes with each start
     * @param watchers one token for each sentinel that watches it, made of that sentinel's id and its name for the group
     */
    public record Identity(String nodeId, String runId, List<String> watchers) {
        /** Some are not enough, because sentinels also greet a stranger that has taken their master's address. */
        boolean knowsMostOf(List<String> others) {
            return 2 * others.stream().filter(watchers::contains).count() > others.size();
        }
    }

    /**
     * A replica's link to its master.
     *
     * @param idleSeconds since the master last sent anything; -1 while the link is down
     * @param isByOrder whether an operator has told it to copy that master, whatever it holds
     */
    public record Following(Address master, long idleSeconds, long priority, boolean isByOrder) {
        public boolean isLinkUp() {
            return idleSeconds >= 0;
        }
    }

    /** What Redis's own fields tell of any server. */
    public static ServerCard of(ServerReport report) {
        UpstreamReport upstream = report.upstream();
        ReplicationReport.BacklogReport backlog = report.replication().backlog();
        return new ServerCard(
                null,
                new Holding(DataHistory.of(report.history()), report.data().keys(), false),
                upstream == null
                        ? null
                        : new Following(
                                upstream.master(),
                                upstream.isLinkUp() ? Math.max(0, upstream.idleSeconds()) : -1,
                                upstream.priority(),
                                false),
                report.data().isLoading(),
                backlog.isActive() ? backlog.firstByteOffset() - 1 : -1);
    }

    /** All that is known of a server which shows neither a card nor its {@code INFO}: a place that it has named. */
    public static ServerCard at(String id, long offset) {
        return new ServerCard(
                null, new Holding(DataHistory.at(id, offset, 0), Holding.UNCOUNTED, false), null, false, -1);
    }

    /** The card in a reply to {@code REPLCONF} or {@code INFO}; null if there is none. */
    public static @Nullable ServerCard from(@Nullable Reply reply) {
        if (reply instanceof Reply.Status status && status.text().startsWith(OK)) {
            return parse(status.text().substring(OK.length()));
        }
        ServerReport report = ServerReport.from(reply);
        return report == null ? null : of(report);
    }

    /** Reads what {@link #encode} wrote, and passes over fields that it does not know. Returns null for other text. */
    public static @Nullable ServerCard parse(String text) {
        var fields = new InfoFields(text.replace(' ', '\n'));
        DataHistory history = DataHistory.parse(fields.text("history"));
        if (history == null) {
            return null;
        }
        String watchers = fields.text("watchers");
        Following following = !fields.has("master-port")
                ? null
                : new Following(
                        new Address(fields.text("master-host"), Math.max(0, Hosts.port(fields.text("master-port")))),
                        fields.number("idle", -1),
                        fields.number("priority", UpstreamReport.DEFAULT_PRIORITY),
                        fields.flag("ordered"));
        return new ServerCard(
                new Identity(
                        fields.id("node"),
                        fields.id("run"),
                        watchers.isEmpty() ? List.of() : List.of(watchers.split(",", -1))),
                new Holding(history, fields.number("items", Holding.UNCOUNTED), true),
                following,
                fields.flag("loading"),
                fields.number("backlog", -1));
    }

    /** One line of {@code name:value} words. */
    public String encode() {
        var text = new StringBuilder("history:").append(history().encode());
        text.append(" items:").append(holding.items()).append(" backlog:").append(backlogOffset);
        text.append(" loading:").append(InfoFields.spell(isLoading));
        if (identity != null) {
            text.append(" node:").append(identity.nodeId()).append(" run:").append(identity.runId());
            text.append(" watchers:").append(String.join(",", identity.watchers()));
        }
        if (following != null) {
            String host = following.master().host();
            text.append(" master-host:").append(Hosts.isOneWord(host) ? host : "");
            text.append(" master-port:").append(following.master().port());
            text.append(" idle:")
                    .append(following.idleSeconds())
                    .append(" priority:")
                    .append(following.priority());
            text.append(" ordered:").append(InfoFields.spell(following.isByOrder()));
        }
        return text.toString();
    }

    /** The status with which {@code REPLCONF} shows it. */
    public String asStatus() {
        return OK + encode();
    }

    public DataHistory history() {
        return holding.history();
    }

    public boolean keepsHistory() {
        return holding.keepsHistory();
    }

    /** Whether it is a master, or a replica that is linked to one. */
    public boolean canServe() {
        return !isLoading && (following == null || following.isLinkUp());
    }

    /** Whether a master's history, its group's id or its sentinels show that it is of this server's group. */
    public boolean isKinOf(ServerCard master) {
        String groupId = history().lineage().groupId();
        return (!groupId.isEmpty() && groupId.equals(master.history().lineage().groupId()))
                || history().sharedOffset(master.history()) != DataHistory.UNRELATED
                || (identity != null && master.identity != null && identity.knowsMostOf(master.identity.watchers()));
    }

    /** Whether sentinels watch each, and none watches both. */
    public boolean hasOtherSentinelsThan(ServerCard other) {
        List<String> own = identity == null ? List.of() : identity.watchers();
        List<String> others = other.identity == null ? List.of() : other.identity.watchers();
        return !own.isEmpty() && !others.isEmpty() && own.stream().noneMatch(others::contains);
    }

    /** Whether each is known to belong to a group, and not to the same. */
    public boolean isForeignTo(ServerCard master) {
        return !history().lineage().groupId().isEmpty()
                && !master.history().lineage().groupId().isEmpty()
                && !isKinOf(master);
    }
}
