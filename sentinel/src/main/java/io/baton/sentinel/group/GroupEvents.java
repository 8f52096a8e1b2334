package io.baton.sentinel.group;

import io.baton.protocol.Address;
import io.baton.sentinel.config.GroupOption;
import io.baton.sentinel.event.Event;
import io.baton.sentinel.event.EventDetail;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.event.EventSubject;
import io.baton.sentinel.script.ScriptQueue;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Publishes one group's events, and hands the important ones to the operator's scripts. */
public final class GroupEvents {
    /** This sentinel's part in a failover, as the client reconfiguration script is told it. */
    public enum FailoverRole {
        LEADER,
        OBSERVER
    }

    private final MonitoredGroup group;
    private final Consumer<Event> publisher;
    private final ScriptQueue scripts;

    public GroupEvents(MonitoredGroup group, Consumer<Event> publisher, ScriptQueue scripts) {
        this.group = group;
        this.publisher = publisher;
        this.scripts = scripts;
    }

    public void raise(EventKind kind, MonitoredServer server) {
        publish(kind, subject(server, group.master()), null);
    }

    public void raise(EventKind kind, MonitoredServer server, EventDetail detail) {
        publish(kind, subject(server, group.master()), detail);
    }

    public void raise(EventKind kind, PeerSentinel peer) {
        publish(kind, sentinel(peer.id(), peer.announcedAddress()), null);
    }

    public void raise(EventKind kind, EventDetail detail) {
        publish(kind, null, detail);
    }

    /** Raises an event that describes the server as it was while {@code former} was the master. */
    public void raiseUnder(MonitoredServer former, EventKind kind, MonitoredServer server) {
        publish(kind, subject(server, former), null);
    }

    /** Raises an event about a sentinel that is not among the peers. */
    public void raiseForSentinel(EventKind kind, String id, Address announced, EventDetail detail) {
        publish(kind, sentinel(id, announced), detail);
    }

    /** Says that a node is ignored, because it goes by a host name. */
    public void announceRefusedName(Address node) {
        var advice = new EventDetail.Remark("#" + node + " is ignored, because resolve-hostnames is no");
        raise(EventKind.NAME_REFUSED, group.master(), advice);
    }

    /** Raises {@code +switch-master}, and then describes the replicas under the new master, as Redis does. */
    public void announceSwitch(MonitoredServer former) {
        raise(
                EventKind.MASTER_SWITCHED,
                new EventDetail.SwitchedMaster(
                        group.name(), former.announcedAddress(), group.master().announcedAddress()));
        for (MonitoredServer replica : group.replicas()) {
            raise(EventKind.REPLICA_FOUND, replica);
        }
        if (former.isDown()) {
            raise(EventKind.SDOWN_ENTERED, former);
        }
    }

    public void runReconfigScript(FailoverRole role, MonitoredServer former) {
        Address from = former.announcedAddress();
        Address to = group.master().announcedAddress();
        String roleName = role == FailoverRole.LEADER ? "leader" : "observer";
        String fromPort = Integer.toString(from.port());
        String toPort = Integer.toString(to.port());
        run(
                GroupOption.CLIENT_RECONFIG_SCRIPT,
                group.name(),
                roleName,
                "start",
                from.host(),
                fromPort,
                to.host(),
                toPort);
    }

    private void publish(EventKind kind, @Nullable EventSubject subject, @Nullable EventDetail detail) {
        var event = new Event(kind, group.name(), subject, detail);
        publisher.accept(event);
        if (kind.isImportant()) {
            run(GroupOption.NOTIFICATION_SCRIPT, event.channel(), event.payload());
        }
    }

    private EventSubject subject(MonitoredServer server, MonitoredServer master) {
        return server == master
                ? asMaster(master)
                : new EventSubject.ReplicaNode(server.announcedAddress(), asMaster(master));
    }

    private EventSubject sentinel(String id, Address announced) {
        return new EventSubject.SentinelNode(id, announced, asMaster(group.master()));
    }

    private EventSubject.MasterNode asMaster(MonitoredServer master) {
        return new EventSubject.MasterNode(group.name(), master.announcedAddress());
    }

    private void run(GroupOption script, String... arguments) {
        String path = group.settings().get(script);
        if (!path.isEmpty()) {
            scripts.enqueue(Stream.concat(Stream.of(path), Stream.of(arguments)).toList());
        }
    }
}
