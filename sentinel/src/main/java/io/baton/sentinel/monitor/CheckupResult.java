package io.baton.sentinel.monitor;

import io.baton.sentinel.group.MonitoredServer;
import io.baton.sentinel.group.PeerFindings;
import io.baton.sentinel.group.PeerSentinel;
import io.baton.sentinel.link.NodeError;
import java.util.List;
import java.util.Map;

/**
 * What a {@link Checkup} found, beyond the fresh reports that it left in the group.
 *
 * @param silentServers those that seemed well, and did not answer in time
 * @param laggingReplicas those that are linked, and did not get all that the master had when the checkup began
 * @param pauseRefusal why the master would not pause its writes, if it would not
 */
public record CheckupResult(
        boolean isSaveOverdue,
        List<MonitoredServer> silentServers,
        List<MonitoredServer> laggingReplicas,
        NodeError pauseRefusal,
        Map<PeerSentinel, PeerFindings> peers) {

    /** Stands in where there was no checkup. */
    public static final CheckupResult NONE = new CheckupResult(false, List.of(), List.of(), NodeError.NONE, Map.of());
}
