package io.baton.replication.guard;

import io.baton.protocol.Address;
import io.baton.protocol.peer.Hello;
import io.baton.protocol.peer.ReplicaStatus;
import io.baton.replication.Replication;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** What this server learns of its group while no write hold is on. A later hold compares the evidence with it. */
final class KnownGroup {
    private static final long FORGET_REPLICA_MILLIS = 60_000;
    private static final int MAX_REPLICAS = 256;

    /** Sentinels say hello every two seconds, so by now all that run have been heard. */
    private static final long ALL_HEARD_MILLIS = 10_000;

    /** The name goes into the log, a command and the state file, so only a plain word is taken up. */
    private static final Pattern GROUP_NAME = Pattern.compile("[^,\\s\\p{Cntrl}]{1,255}");

    private final GuardedNode node;
    private final Map<Address, Long> replicasSeenMillis = new LinkedHashMap<>();
    private final long beganMillis;
    private GuardState state;
    private String group;
    private long groupHeardMillis;

    KnownGroup(GuardedNode node, GuardState state, long nowMillis) {
        this.node = node;
        this.state = state;
        this.group = state.group();
        this.beganMillis = nowMillis;
        this.groupHeardMillis = state.isWatched() ? nowMillis : 0;
        state.replicas().forEach(replica -> replicasSeenMillis.put(replica, nowMillis));
    }

    GuardState state() {
        return state;
    }

    String group() {
        return group;
    }

    Set<Address> replicas() {
        return replicasSeenMillis.keySet();
    }

    /** Takes up the hello's group, or returns false. Another name is taken up only once the first has fallen silent. */
    boolean admit(Hello hello, long nowMillis) {
        if (!GROUP_NAME.matcher(hello.group()).matches()) {
            return false;
        }
        if (!hello.group().equals(group) && nowMillis - groupHeardMillis < ALL_HEARD_MILLIS) {
            return false;
        }
        group = hello.group();
        groupHeardMillis = nowMillis;
        return true;
    }

    void update(Replication replication, SentinelHellos sentinels, long nowMillis) {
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
        boolean heardAll = heardAny && nowMillis - beganMillis > ALL_HEARD_MILLIS;
        change(new GuardState(
                state.nodeId(),
                group,
                heardAll ? sentinels.count() : Math.max(sentinels.count(), state.sentinels()),
                sentinels.currentEpoch(),
                heardAny ? sentinels.configEpoch() : state.configEpoch(),
                isMaster,
                List.copyOf(replicas())));
    }

    /** Forgets the sentinels, which seem gone for good. Their next hello makes this a watched server again. */
    void forget() {
        replicasSeenMillis.clear();
        change(GuardState.unwatched(state.nodeId()));
    }

    private void change(GuardState next) {
        if (!next.equals(state)) {
            state = next;
            node.save(next);
        }
    }
}
