package io.baton.sentinel;

import io.baton.protocol.Address;
import io.baton.sentinel.event.Event;
import java.util.stream.Stream;

/** Words a group's events as Redis does, publishes them, and hands them to the operator's scripts. */
final class GroupEvents {
    private final MonitoredGroup group;
    private final Services services;

    GroupEvents(MonitoredGroup group) {
        this.group = group;
        this.services = group.services();
    }

    void note(String channel, MonitoredServer subject) {
        note(channel, describe(subject));
    }

    void note(String channel, String payload) {
        services.host().publish(new Event(channel, payload, false, group.name()));
    }

    void warn(String channel, MonitoredServer subject) {
        warn(channel, describe(subject));
    }

    void warn(String channel, String payload) {
        services.host().publish(new Event(channel, payload, true, group.name()));
        run(GroupOption.NOTIFICATION_SCRIPT, channel, payload);
    }

    void switchedMaster(MonitoredServer former) {
        warn(
                "+switch-master",
                group.name() + " " + place(former.address()) + " "
                        + place(group.master().address()));
        for (MonitoredServer replica : group.replicas()) {
            note("+slave", replica);
        }
        if (former.isDown()) {
            warn("+sdown", former);
        }
    }

    /** The role is {@code leader} or {@code observer}. */
    void reconfigureClients(String role, MonitoredServer former) {
        Address from = services.announced(former.address());
        Address to = services.announced(group.master().address());
        String fromPort = Integer.toString(from.port());
        String toPort = Integer.toString(to.port());
        run(GroupOption.CLIENT_RECONFIG_SCRIPT, group.name(), role, "start", from.host(), fromPort, to.host(), toPort);
    }

    String describe(MonitoredServer server) {
        return describe(server, group.master());
    }

    /** As it is described while {@code master} is the master. */
    String describe(MonitoredServer server, MonitoredServer master) {
        String home = group.name() + " " + place(master.address());
        return server == master
                ? "master " + home
                : "slave " + services.announced(server.address()) + " " + place(server.address()) + " @ " + home;
    }

    String describe(Peer peer) {
        return describeSentinel(peer.id(), peer.address());
    }

    String describeSentinel(String id, Address address) {
        return "sentinel " + id + " " + place(address) + " @ " + group.name() + " "
                + place(group.master().address());
    }

    private String place(Address address) {
        return services.announced(address).host() + " " + address.port();
    }

    private void run(GroupOption script, String... arguments) {
        String path = group.settings().get(script);
        if (!path.isEmpty()) {
            services.scripts()
                    .enqueue(
                            Stream.concat(Stream.of(path), Stream.of(arguments)).toList());
        }
    }
}
