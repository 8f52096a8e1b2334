package io.baton.sentinel.event;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Address;
import io.baton.sentinel.event.EventSubject.MasterNode;
import io.baton.sentinel.event.EventSubject.ReplicaNode;
import io.baton.sentinel.event.EventSubject.SentinelNode;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EventTest {
    private static final Address OTHER = new Address("10.0.0.2", 6380);
    private static final MasterNode MASTER = new MasterNode("cache", new Address("10.0.0.1", 6379));

    @Test
    void subjectsAreWordedAsInRedis() {
        assertThat(payload(MASTER, null)).isEqualTo("master cache 10.0.0.1 6379");
        assertThat(payload(new ReplicaNode(OTHER, MASTER), null))
                .isEqualTo("slave 10.0.0.2:6380 10.0.0.2 6380 @ cache 10.0.0.1 6379");
        assertThat(payload(new SentinelNode("abc", OTHER, MASTER), null))
                .isEqualTo("sentinel abc 10.0.0.2 6380 @ cache 10.0.0.1 6379");
    }

    @Test
    void detailFollowsTheSubject() {
        assertThat(payload(MASTER, new EventDetail.QuorumReached(3, 2)))
                .isEqualTo("master cache 10.0.0.1 6379 #quorum 3/2");
        assertThat(payload(MASTER, new EventDetail.MovedSentinel("abc", OTHER)))
                .isEqualTo("master cache 10.0.0.1 6379 ip 10.0.0.2 port 6380 for abc");
    }

    @Test
    void detailMayStandAlone() {
        assertThat(payload(null, new EventDetail.SwitchedMaster("cache", MASTER.address(), OTHER)))
                .isEqualTo("cache 10.0.0.1 6379 10.0.0.2 6380");
        assertThat(payload(null, new EventDetail.FailedScript("/notify", 9, 0))).isEqualTo("/notify 9 0");
    }

    @Test
    void onlyItsSubjectMakesAnEventOneAboutTheMaster() {
        assertThat(event(MASTER, null).isAboutMaster()).isTrue();
        assertThat(event(new ReplicaNode(OTHER, MASTER), null).isAboutMaster()).isFalse();
        assertThat(event(null, new EventDetail.Remark("master cache")).isAboutMaster())
                .isFalse();
    }

    @Test
    void eachKindHasItsOwnChannel() {
        assertThat(Stream.of(EventKind.values()).map(EventKind::channel)).doesNotHaveDuplicates();
    }

    @Test
    void abortsAreTheKindsWhoseChannelSaysSo() {
        assertThat(EventKind.values())
                .allMatch(kind -> kind.isAbort() == kind.channel().startsWith("-failover-abort-"));
    }

    private static String payload(EventSubject subject, EventDetail detail) {
        return event(subject, detail).payload();
    }

    private static Event event(EventSubject subject, EventDetail detail) {
        return new Event(EventKind.SDOWN_ENTERED, "cache", subject, detail);
    }
}
