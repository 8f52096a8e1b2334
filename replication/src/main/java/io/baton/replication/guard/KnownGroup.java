package io.baton.replication.guard;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.Hosts;
import io.baton.protocol.peer.Hello;
import io.baton.protocol.peer.ReplicaStatus;
import io.baton.replication.Replication;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** What this server learns of its group while no write hold is on. A later hold compares the evidence with it. */
final class KnownGroup {
    private static final long FORGET_MILLIS = 60_000;
    private static final int MAX_REPLICAS = 256;

    /** Sentinels say hello every two seconds, so by now all that run have been heard. */
    private static final long ALL_HEARD_MILLIS = 10_000;

    private static final int MAX_NAME_LENGTH = 65_536;
    private static final int MAX_WATCHERS = 16;
    private static final int MAX_MASTERS = 8;

    private final GuardedNode node;
    private final Map<Address, Long> replicasSeenMillis = new LinkedHashMap<>();
    private final Map<String, Long> watchersHeardMillis = new LinkedHashMap<>();
    private final Set<Address> masters;
    private final long beganMillis;
    private @Nullable Address address;
    private GuardState state;
    private String group;
    private long groupHeardMillis;
    private boolean isNamed;

    KnownGroup(GuardedNode node, GuardState state, long nowMillis) {
        this.node = node;
        this.state = state;
        this.group = state.group();
        this.beganMillis = nowMillis;
        this.address = state.memory().address();
        this.isNamed = state.wasMaster() && !state.memory().isDetached();
        state.memory().watchers().forEach(watcher -> watchersHeardMillis.put(watcher, nowMillis));
        this.masters = new LinkedHashSet<>(state.memory().masters());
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
        if (hello.group().length() > MAX_NAME_LENGTH) {
            return false;
        }
        if (!hello.group().equals(group) && nowMillis - groupHeardMillis < ALL_HEARD_MILLIS) {
            return false;
        }
        group = hello.group();
        groupHeardMillis = nowMillis;
        return true;
    }

    List<String> watchers() {
        return List.copyOf(watchersHeardMillis.keySet());
    }

    boolean hasFollowed(Address master) {
        return masters.contains(master);
    }

    /** Whether its sentinels were silent through a whole hold, and have not been heard since. */
    boolean areSentinelsRetired() {
        return state.isWatched() && state.sentinels() == 0;
    }

    /** Whether a sentinel has named this server as the master since it last was a replica. */
    boolean isNamed() {
        return isNamed;
    }

    /** The sender of this hello takes this server for its master. */
    void onNamed(Hello hello, long nowMillis) {
        if (!isNamed && !watchersHeardMillis.containsKey(watcherOf(hello))) {
            // It may have been split off as a group of its own. If not, the others are heard again in a moment.
            watchersHeardMillis.clear();
        }
        isNamed = true;
        onWatched(hello, hello.master(), nowMillis);
    }

    /** The sender of this hello takes this server, which it reaches at that address, for one of its group. */
    void onWatched(Hello hello, Address reachedAt, long nowMillis) {
        String watcher = watcherOf(hello);
        if (watchersHeardMillis.size() < MAX_WATCHERS || watchersHeardMillis.containsKey(watcher)) {
            watchersHeardMillis.put(watcher, nowMillis);
        }
        watchersHeardMillis.values().removeIf(heard -> nowMillis - heard > FORGET_MILLIS);
        address = reachedAt;
    }

    void update(Replication replication, SentinelHellos sentinels, long nowMillis) {
        if (sentinels.count() == 0 && !state.isWatched()) {
            return;
        }
        boolean isMaster = replication.isMaster();
        isNamed &= isMaster;
        replicasSeenMillis.values().removeIf(seen -> !isMaster || nowMillis - seen > FORGET_MILLIS);
        for (ReplicaStatus replica : replication.replicas()) {
            Address at = replica.address();
            boolean fits = replicasSeenMillis.size() < MAX_REPLICAS || replicasSeenMillis.containsKey(at);
            if (isMaster && replica.isOnline() && at.port() > 0 && at.port() <= 65_535 && fits) {
                replicasSeenMillis.put(at, nowMillis);
            }
        }
        Address master = replication.master();
        if (master != null && !replication.isStale() && Hosts.isOneWord(master.host())) {
            remember(master);
        }
        // A replica that has no data yet has not left its group.
        String groupId = replication.isStale()
                ? state.memory().groupId()
                : replication.history().lineage().groupId();
        boolean heardAny = sentinels.count() > 0;
        boolean heardAll = heardAny && nowMillis - beganMillis > ALL_HEARD_MILLIS;
        change(new GuardState(
                state.nodeId(),
                group,
                heardAll ? sentinels.count() : Math.max(sentinels.count(), state.sentinels()),
                sentinels.currentEpoch(),
                heardAny ? sentinels.configEpoch() : state.configEpoch(),
                isMaster,
                List.copyOf(replicas()),
                new GuardState.Memory(
                        address,
                        groupId,
                        replication.historyId(),
                        watchers(),
                        List.copyOf(masters),
                        isMaster && !isNamed)));
    }

    /** Stops waiting for the sentinels, which seem gone for good. Their next hello undoes this. */
    void retireSentinels() {
        change(new GuardState(
                state.nodeId(),
                group,
                0,
                state.currentEpoch(),
                state.configEpoch(),
                state.wasMaster(),
                state.replicas(),
                state.memory()));
    }

    /** This server's folder is a copy of another's, so nothing in it is about this server. */
    void startAfresh(String nodeId) {
        replicasSeenMillis.clear();
        watchersHeardMillis.clear();
        address = null;
        groupHeardMillis = 0;
        change(GuardState.unwatched(nodeId));
        node.onFolderCopied();
    }

    private static String watcherOf(Hello hello) {
        var checksum = new CRC32C();
        checksum.update(Bytes.of(hello.senderId() + " " + hello.group()).toArray());
        return Long.toHexString(checksum.getValue());
    }

    private void remember(Address master) {
        if (masters.add(master) && masters.size() > MAX_MASTERS) {
            masters.remove(masters.iterator().next());
        }
    }

    private void change(GuardState next) {
        if (!next.equals(state)) {
            state = next;
            node.save(next);
        }
    }
}
