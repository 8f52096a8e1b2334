package io.baton.sentinel.group;

import io.baton.protocol.Address;
import io.baton.sentinel.config.GroupSettings;
import io.baton.sentinel.state.SentinelState;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What this sentinel knows of one master, its replicas and its other sentinels. It only holds that state: the packages
 * {@code monitor} and {@code failover} decide how it changes.
 */
public final class MonitoredGroup {
    private final String name;
    private final ReplicationIds replicationIds;
    private final PeerSentinels peers = new PeerSentinels();
    private GroupSettings settings;
    private long configEpoch;
    private LeaderVote vote;
    private boolean isDurable;
    private MonitoredServer master;
    // Replaced, not changed, so that an event raised during a walk cannot disturb it.
    private List<MonitoredServer> replicas = List.of();
    private @Nullable MonitoredServer formerMaster;
    private long switchedAt;
    private long objectivelyDownSince;

    /** The group starts without the replicas and sentinels that {@code saved} lists; discovery restores them. */
    public MonitoredGroup(SentinelState.GroupState saved, MonitoredServer master) {
        this.master = master;
        name = saved.name();
        replicationIds = new ReplicationIds(saved.replicationIds());
        settings = saved.settings();
        configEpoch = saved.configEpoch();
        vote = new LeaderVote(LeaderVote.NOBODY, saved.leaderEpoch());
        isDurable = saved.isDurable();
    }

    public String name() {
        return name;
    }

    public GroupSettings settings() {
        return settings;
    }

    public void changeSettings(GroupSettings changed) {
        settings = changed;
    }

    /** The epoch in which the master became the master. */
    public long configEpoch() {
        return configEpoch;
    }

    public void adoptConfigEpoch(long epoch) {
        configEpoch = epoch;
    }

    /** This sentinel's last vote in the group. */
    public LeaderVote vote() {
        return vote;
    }

    public void recordVote(LeaderVote cast) {
        vote = cast;
    }

    /** Whether the servers have elected a master in durable mode, so that only a majority of them can replace it. */
    public boolean isDurable() {
        return isDurable;
    }

    public void markDurable(boolean durable) {
        isDurable = durable;
    }

    /** Zero if the master is not in ODOWN. */
    public long objectivelyDownSince() {
        return objectivelyDownSince;
    }

    public void markObjectivelyDown(long since) {
        objectivelyDownSince = since;
    }

    public void clearObjectivelyDown() {
        objectivelyDownSince = 0;
    }

    public ReplicationIds replicationIds() {
        return replicationIds;
    }

    public PeerSentinels peers() {
        return peers;
    }

    /** How many votes elect a leader: a majority of the sentinels, and at least the quorum. */
    public long votesNeeded() {
        return Math.max(peers.majority(), settings.quorum());
    }

    public MonitoredServer master() {
        return master;
    }

    public List<MonitoredServer> replicas() {
        return replicas;
    }

    /** The master, and then the replicas. */
    public List<MonitoredServer> servers() {
        return Stream.concat(Stream.of(master), replicas.stream()).toList();
    }

    /** The server at this address, preferring one that is known by the same host name; null if there is none. */
    public @Nullable MonitoredServer serverAt(Address address) {
        return servers().stream()
                .filter(server -> server.isAt(address))
                .min(Comparator.comparing(server -> !server.address().host().equalsIgnoreCase(address.host())))
                .orElse(null);
    }

    /** The master before the last switch, or null. */
    public @Nullable MonitoredServer formerMaster() {
        return formerMaster;
    }

    /** When the master last changed, or zero. */
    public long switchedAt() {
        return switchedAt;
    }

    public void addReplica(MonitoredServer replica) {
        replicas = Stream.concat(replicas.stream(), Stream.of(replica)).toList();
    }

    public void removeReplica(MonitoredServer replica) {
        replicas = replicas.stream().filter(other -> other != replica).toList();
    }

    /** Makes one of the servers the master. The old master stays, as a replica. */
    public void switchMaster(MonitoredServer next, long now) {
        replicas = Stream.concat(replicas.stream(), Stream.of(master))
                .filter(server -> server != next)
                .toList();
        formerMaster = master;
        master = next;
        switchedAt = now;
    }

    /** Replaces all servers by this master. */
    public void resetServers(MonitoredServer freshMaster) {
        master = freshMaster;
        replicas = List.of();
    }
}
