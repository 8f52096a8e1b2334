package io.baton.server.http;

import static io.baton.server.http.Metric.counter;
import static io.baton.server.http.Metric.gauge;

import io.baton.sentinel.report.GroupView;
import io.baton.sentinel.report.GroupView.NodeState;
import io.baton.sentinel.report.SentinelReports;

/** The metrics of each group that a sentinel watches. */
public final class SentinelMetrics implements Scrape.Source {
    private static final String GROUP = "group";
    private static final Metric MASTER = gauge("group_master_info", "Always 1; names the master.", GROUP, "address");
    private static final Metric MASTER_UP =
            gauge("group_master_up", "Whether the master is up, in this sentinel's view.", GROUP);
    private static final Metric EPOCH = gauge("group_config_epoch", "The epoch of the configuration.", GROUP);
    private static final Metric REPLICAS = gauge("group_replicas", "Replicas that are known.", GROUP);
    private static final Metric PROMOTABLE =
            gauge("group_promotable_replicas", "Replicas that a failover could promote.", GROUP);
    private static final Metric SENTINELS = gauge("group_sentinels", "Sentinels that are known, with this one.", GROUP);
    private static final Metric REACHABLE =
            gauge("group_reachable_sentinels", "Sentinels that answer, with this one.", GROUP);
    private static final Metric QUORUM =
            gauge("group_quorum_ok", "Whether enough sentinels answer to elect a leader.", GROUP);
    private static final Metric PROBLEMS = gauge("group_problems", "Findings of SENTINEL DOCTOR.", GROUP);
    private static final Metric FAILOVERS = counter("group_failovers", "Changes of master, planned or not.", GROUP);
    private static final Metric FAILOVER_TIME =
            gauge("group_last_failover_seconds", "How long the last change of master took.", GROUP);

    private final SentinelReports reports;
    private final Timeline timeline;

    public SentinelMetrics(SentinelReports reports, Timeline timeline) {
        this.reports = reports;
        this.timeline = timeline;
    }

    @Override
    public void collect(Scrape scrape) {
        reports.names().forEach(name -> scrape.defer(() -> collectGroup(scrape, name)));
    }

    private void collectGroup(Scrape scrape, String name) {
        if (reports.masterAddress(name) == null) {
            return; // Removed since the scrape began.
        }
        GroupView group = reports.view(name);
        NodeState state = group.master().state();
        long promotable = group.replicas().stream()
                .filter(replica -> replica.objection() == null)
                .count();
        scrape.add(MASTER, 1, name, group.master().address().toString());
        scrape.add(MASTER_UP, state != NodeState.DOWN && state != NodeState.OBJECTIVELY_DOWN, name);
        scrape.add(EPOCH, (double) group.configEpoch(), name);
        scrape.add(REPLICAS, group.replicas().size(), name);
        scrape.add(PROMOTABLE, (double) promotable, name);
        scrape.add(SENTINELS, group.sentinels().size(), name);
        scrape.add(REACHABLE, group.quorum().reachable(), name);
        scrape.add(QUORUM, group.quorum().holds(), name);
        scrape.add(PROBLEMS, group.problems().size(), name);
        FailoverTracker failovers = timeline.failoversOf(name);
        scrape.add(FAILOVERS, (double) failovers.count(), name);
        failovers.lastCompletedMillis().ifPresent(millis -> scrape.add(FAILOVER_TIME, millis / 1000.0, name));
    }
}
