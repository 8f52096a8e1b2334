package io.baton.protocol.peer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.protocol.Address;
import io.baton.protocol.resp.Reply;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class ServerReportTest {
    private static final String ID = "a".repeat(40);
    private static final ReplicationReport.BacklogReport BACKLOG =
            new ReplicationReport.BacklogReport(true, 1024, 1, 90);
    private static final ReplicationReport MASTER = new ReplicationReport(
            null,
            List.of(new ReplicaStatus(new Address("::1", 6380), "online", 80, 1)),
            1,
            "no-failover",
            new HistoryReport(ID, 90, "b".repeat(40), 0),
            BACKLOG);
    private static final MemberReport LEADER = new MemberReport(
            List.of("a:1", "b:1"),
            "a:1",
            MemberState.REFUSING,
            3,
            4,
            new Position(3, 90),
            new MemberReport.Leadership(true, 80, List.of(90L, -1L)),
            new MemberReport.Extras(0, List.of("a:1", "b:1"), true, 2),
            "It lacks b:1.");

    @Test
    void aDurableMasterReadsAsItWasWritten() {
        ServerReport read = ServerReport.parse(text(MASTER.fields()) + text(LEADER.fields()));

        assertThat(read.replication()).isEqualTo(MASTER);
        assertThat(read.member()).isEqualTo(LEADER);
    }

    @Test
    void aReplicaInAFullSyncHasRedisFieldsInRedisOrder() {
        var upstream = new UpstreamReport(
                new Address("db", 6379),
                false,
                -1,
                -1,
                1,
                1,
                new UpstreamReport.FullSyncProgress(200, 50, 2),
                10,
                true,
                false);
        var report = new ReplicationReport(
                upstream, List.of(), -1, "no-failover", new HistoryReport(ID, 0, "", -1), BACKLOG);

        assertThat(text(report.fields()).replace("\r\n", " "))
                .isEqualTo("role:slave master_host:db master_port:6379 master_link_status:down "
                        + "master_last_io_seconds_ago:-1 master_sync_in_progress:1 slave_read_repl_offset:1 "
                        + "slave_repl_offset:1 master_sync_total_bytes:200 master_sync_read_bytes:50 "
                        + "master_sync_left_bytes:150 master_sync_perc:25.00 master_sync_last_io_seconds_ago:2 "
                        + "master_link_down_since_seconds:-1 slave_priority:10 slave_read_only:1 replica_announced:0 "
                        + "connected_slaves:0 master_failover_state:no-failover master_replid:" + ID
                        + " master_replid2:" + "0".repeat(40) + " master_repl_offset:0 second_repl_offset:-1 "
                        + "repl_backlog_active:1 repl_backlog_size:1024 repl_backlog_first_byte_offset:1 "
                        + "repl_backlog_histlen:90 ");
        assertThat(ServerReport.parse(text(report.fields())).replication()).isEqualTo(report);
    }

    @Test
    void readsTheOtherSectionsAndDoesWithoutMissingFields() {
        ServerReport read = ServerReport.parse(
                "# Server\r\nrun_id:" + ID + "\r\n\r\n# Memory\r\nused_memory:1\r\n\r\n"
                        + "# Persistence\r\nloading:1\r\nrdb_last_load_keys_loaded:4\r\n\r\n# Replication\r\nrole:slave\r\n"
                        + "slave0:ip=h,port=0\r\nslave1:ip=h,port=7\r\n\r\n# Keyspace\r\ndb0:keys=2,expires=0\r\ndb9:keys=3\r\n");

        assertThat(read.runId()).isEqualTo(ID);
        assertThat(read.nodeId()).isEmpty();
        assertThat(read.data()).isEqualTo(new ServerReport.DataReport(5, 4, false, true));
        assertThat(read.replicaAddresses()).containsExactly(new Address("h", 7));
        assertThat(read.upstream().priority()).isEqualTo(100);
        assertThat(read.upstream().isAnnounced()).isTrue();
        assertThat(read.member()).isNull();
    }

    @Test
    void aSentinelIsNoDataServer() {
        assertThat(ServerReport.parse("# Sentinel\r\nsentinel_masters:1\r\n")).isNull();
        assertThat(ServerReport.from(new Reply.Failure("NOAUTH"))).isNull();
    }

    @Test
    void aDurableStatusReadsAsItWasWritten() {
        var off = new MemberReport(List.of(), MemberReport.NO_NAME, MemberState.JOINING, 0, 9, null, null, null, "");

        for (DurableStatus status : List.of(new DurableStatus(true, LEADER, ID), new DurableStatus(false, off, ID))) {
            assertThat(DurableStatus.parse(status.encode())).isEqualTo(status);
        }
        assertThat(ServerReport.parse(new DurableStatus(true, LEADER, ID).encode())
                        .member())
                .isEqualTo(LEADER);
    }

    @Test
    void aDurableStatusWithoutAnEpochIsRefused() {
        assertThatThrownBy(() -> DurableStatus.parse("role:master\r\nsync_epoch:1\r\n"))
                .hasMessageEndingWith("is not an epoch");
    }

    private static String text(Map<String, String> fields) {
        return fields.entrySet().stream()
                .map(field -> field.getKey() + ":" + field.getValue() + "\r\n")
                .collect(Collectors.joining());
    }
}
