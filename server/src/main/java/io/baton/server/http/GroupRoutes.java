package io.baton.server.http;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Address;
import io.baton.sentinel.Sentinel;
import io.baton.sentinel.failover.FailoverRequest;
import io.baton.sentinel.group.SentinelRefusal;
import io.baton.sentinel.report.GroupView;
import io.baton.sentinel.report.SentinelReports;
import io.baton.server.config.ConfigText;
import io.baton.server.node.RunIdentity;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A sentinel's JSON routes: its groups, and the handover. */
public final class GroupRoutes {
    private static final Logger LOG = LoggerFactory.getLogger(GroupRoutes.class);
    private static final int GROUPS_PER_RESPONSE = 20;
    private static final List<String> READING_SUBCOMMANDS = List.of("MASTERS", "REPLICAS", "SENTINELS", "DOCTOR");
    private static final Set<String> HANDOVER_MEMBERS = Set.of("group", "from", "to");

    private final Sentinel sentinel;
    private final SentinelReports reports;
    private final Timeline timeline;

    public GroupRoutes(Sentinel sentinel, Timeline timeline) {
        this.sentinel = sentinel;
        this.timeline = timeline;
        reports = sentinel.reports();
    }

    public void addTo(Routes routes) {
        routes.get("/api/groups", this::list);
        routes.post("/api/handover", this::handOver);
    }

    static void requireRightToRead(AdmittedRequest admitted) {
        READING_SUBCOMMANDS.forEach(subcommand -> admitted.requireRightTo("SENTINEL", subcommand));
    }

    private void list(AdmittedRequest admitted) {
        requireRightToRead(admitted);
        Map<String, String> parameters = admitted.request().parameters();
        String match = ConfigText.fromUnicode(parameters.getOrDefault("match", ""));
        String skip = parameters.getOrDefault("skip", "0");
        if (!skip.matches("[0-9]{1,9}")) {
            throw new RequestRejection(RequestRejection.BAD_REQUEST, "skip must be a number of groups.");
        }
        List<String> matching =
                reports.names().stream().filter(name -> name.contains(match)).toList();
        boolean maySeeEvents = admitted.hasRightTo("PSUBSCRIBE", "*");
        List<Json> groups = matching.stream()
                .skip(Long.parseLong(skip))
                .limit(GROUPS_PER_RESPONSE)
                .map(name -> describe(name, maySeeEvents))
                .toList();
        admitted.respond(new Json()
                .put("sentinelId", sentinel.id())
                .put("version", RunIdentity.batonVersion())
                .put("user", admitted.user().name())
                .put("mayHandOver", admitted.hasRightTo("SENTINEL", "FAILOVER"))
                .put("total", matching.size())
                .put("limit", GROUPS_PER_RESPONSE)
                .put("groups", groups)
                .toResponse(Responses.OK));
    }

    private Json describe(String name, boolean withEvents) {
        sentinel.refreshFigures(name);
        Json group = GroupJson.group(reports.view(name))
                .put(
                        "lastFailover",
                        GroupJson.failover(timeline.failoversOf(name).latest()));
        return group.put(
                "events",
                withEvents
                        ? timeline.eventsOf(name).stream().map(GroupJson::event).toList()
                        : null);
    }

    private void handOver(AdmittedRequest admitted) {
        admitted.requireRightTo("SENTINEL", "FAILOVER");
        // A form on another site cannot send this type, and a script there would need a preflight, which fails.
        if (!admitted.request().headers().getOrDefault("content-type", "").matches("(?i)application/json *(;.*)?")) {
            throw new RequestRejection(
                    RequestRejection.UNSUPPORTED_MEDIA_TYPE, "The Content-Type must be application/json.");
        }
        Map<String, String> order = Json.parseStrings(admitted.request().body());
        String shownName = order.get("group");
        if (shownName == null || !HANDOVER_MEMBERS.containsAll(order.keySet())) {
            throw new RequestRejection(
                    RequestRejection.BAD_REQUEST, "The body must have \"group\", and may have \"from\" and \"to\".");
        }
        GroupView group = find(shownName);
        String master = group.master().address().toString();
        if (!order.getOrDefault("from", master).equals(master)) {
            throw new RequestRejection(RequestRejection.CONFLICT, "The master has changed: it is " + master + " now.");
        }
        try {
            sentinel.failOver(group.name(), new FailoverRequest(true, replicaAt(group, order.get("to"))));
        } catch (SentinelRefusal refusal) {
            throw new RequestRejection(RequestRejection.CONFLICT, requireNonNull(refusal.getMessage()));
        }
        LOG.warn(
                "Executing user requested FAILOVER of '{}' (HTTP, user '{}' at {})",
                group.name(),
                admitted.user().name(),
                admitted.request().remote());
        admitted.respond(
                new Json().put("group", group.name()).put("from", master).toResponse(Responses.ACCEPTED));
    }

    /** By the name as JSON shows it, which for one that is not UTF-8 is not the name itself. */
    private GroupView find(String shownName) {
        List<String> names = reports.names().stream()
                .filter(name -> ConfigText.toUnicode(name).equals(shownName))
                .toList();
        if (names.size() != 1) {
            throw new RequestRejection(RequestRejection.NOT_FOUND, "No single group has that name.");
        }
        return reports.view(names.get(0));
    }

    private static @Nullable Address replicaAt(GroupView group, @Nullable String address) {
        if (address == null) {
            return null;
        }
        return group.replicas().stream()
                .map(GroupView.ReplicaView::address)
                .filter(replica -> replica.toString().equals(address))
                .findFirst()
                .orElseThrow(() ->
                        new RequestRejection(RequestRejection.CONFLICT, "The group has no replica at that address."));
    }
}
