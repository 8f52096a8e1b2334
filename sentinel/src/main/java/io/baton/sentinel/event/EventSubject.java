package io.baton.sentinel.event;

import io.baton.protocol.Address;

/** The node that an event is about. Addresses are as the sentinel announces them. */
public sealed interface EventSubject {
    /** The node as Redis describes it in an event. */
    String text();

    /** The master of a group. */
    record MasterNode(String group, Address address) implements EventSubject {
        @Override
        public String text() {
            return "master " + nameAndAddress();
        }

        private String nameAndAddress() {
            return group + " " + hostAndPort(address);
        }
    }

    /** A replica, with the master of its group. */
    record ReplicaNode(Address address, MasterNode master) implements EventSubject {
        @Override
        public String text() {
            return "slave " + address + " " + hostAndPort(address) + " @ " + master.nameAndAddress();
        }
    }

    /** Another sentinel, with the master of the group that it watches. */
    record SentinelNode(String id, Address address, MasterNode master) implements EventSubject {
        @Override
        public String text() {
            return "sentinel " + id + " " + hostAndPort(address) + " @ " + master.nameAndAddress();
        }
    }

    private static String hostAndPort(Address address) {
        return address.host() + " " + address.port();
    }
}
