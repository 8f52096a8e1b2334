package io.baton.replication.guard;

import io.baton.protocol.Address;
import io.baton.protocol.peer.ReplicaStatus;
import io.baton.replication.Replication;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What this server knows of its group while nothing is in doubt. It is what a fence later compares with. */
final class Watch {
    private static final long FORGET_REPLICA_MILLIS = 60_000;
    private static final int MAX_REPLICAS = 256;

    /** Sentinels say hello every two seconds, so by now all that run have been heard. */
    private static final long ROLL_CALL_MILLIS = 10_000;

    private final GuardedNode node;
    private final Map<Address, Long> replicasSeenMillis = new LinkedHashMap<>();
    private final long beganMillis;
    private SavedState state;
    private String group;
    private long groupHeardMillis;

    Watch(GuardedNode node, SavedState state, long nowMillis) {
        this.node = node;
        this.state = state;
        this.group = state.group();
        this.beganMillis = nowMillis;
        this.groupHeardMillis = state.isWatched() ? nowMillis : 0;
        state.replicas().forEach(replica -> replicasSeenMillis.put(replica, nowMillis));
    }

    SavedState state() {
        return state;
    }

    String group() {
        return group;
    }

    Set<Address> replicas() {
        return replicasSeenMillis.keySet();
    }

    /** A server belongs to one group: another name is taken up only once the first has fallen silent. */
    boolean accepts(Hello hello, long nowMillis) {
        if (!hello.group().equals(group) && nowMillis - groupHeardMillis < ROLL_CALL_MILLIS) {
            return false;
        }
        group = hello.group();
        groupHeardMillis = nowMillis;
        return true;
    }

    void update(Replication replication, Sentinels sentinels, long nowMillis) {
        if (sentinels.count() == 0 && !state.isWatched()) {
            return;
        }
        boolean isMaster = replication.isMaster();
        replicasSeenMillis.values().removeIf(seen -> !isMaster || nowMillis - seen > FORGET_REPLICA_MILLIS);
        for (ReplicaStatus replica : replication.replicas()) {
            Address address = replica.address();
            boolean fits = replicasSeenMillis.size() < MAX_REPLICAS || replicasSeenMillis.containsKey(address);
            if (isMaster && replica.isOnline() && address.port() > 0 && address.port() <= 65_535 && fits) {
                replicasSeenMillis.put(address, nowMillis);
            }
        }
        boolean heardAny = sentinels.count() > 0;
        boolean heardAll = heardAny && nowMillis - beganMillis > ROLL_CALL_MILLIS;
        change(new SavedState(
                state.nodeId(),
                group,
                heardAll ? sentinels.count() : Math.max(sentinels.count(), state.sentinels()),
                sentinels.currentEpoch(),
                heardAny ? sentinels.configEpoch() : state.configEpoch(),
                isMaster,
                List.copyOf(replicas())));
    }

    /** The sentinels seem gone for good. Their next hello starts the watch anew. */
    void forget() {
        replicasSeenMillis.clear();
        change(SavedState.unwatched(state.nodeId()));
    }

    private void change(SavedState next) {
        if (!next.equals(state)) {
            state = next;
            node.save(next);
        }
    }
}
