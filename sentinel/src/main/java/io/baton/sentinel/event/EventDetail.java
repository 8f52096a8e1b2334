package io.baton.sentinel.event;

import io.baton.protocol.Address;

/** What an event says beyond its kind and its subject. */
public sealed interface EventDetail {
    /** The detail as Redis words it. */
    String text();

    /** The quorum of a group that is now monitored. */
    record ConfiguredQuorum(long quorum) implements EventDetail {
        @Override
        public String text() {
            return "quorum " + quorum;
        }
    }

    /** How many sentinels see the master down, and how many must. */
    record QuorumReached(int agreeing, long quorum) implements EventDetail {
        @Override
        public String text() {
            return "#quorum " + agreeing + "/" + quorum;
        }
    }

    /** The role that a server now reports. */
    record ReportedRole(boolean isMaster) implements EventDetail {
        @Override
        public String text() {
            return "new reported role is " + (isMaster ? "master" : "slave");
        }
    }

    /** The epoch that this sentinel has moved on to. */
    record NewEpoch(long epoch) implements EventDetail {
        @Override
        public String text() {
            return Long.toString(epoch);
        }
    }

    /** The sentinel that got this one's vote. */
    record VoteCast(String candidate, long epoch) implements EventDetail {
        @Override
        public String text() {
            return candidate + " " + epoch;
        }
    }

    /** The former and the new master of a group. */
    record SwitchedMaster(String group, Address from, Address to) implements EventDetail {
        @Override
        public String text() {
            return group + " " + from.host() + " " + from.port() + " " + to.host() + " " + to.port();
        }
    }

    /** The new address of a sentinel that was known at another. */
    record MovedSentinel(String id, Address address) implements EventDetail {
        @Override
        public String text() {
            return "ip " + address.host() + " port " + address.port() + " for " + id;
        }
    }

    /** A script that ran for too long. */
    record KilledScript(String path, long processId) implements EventDetail {
        @Override
        public String text() {
            return path + " " + processId;
        }
    }

    /** A script that ended badly. Either the signal or the exit code is zero. */
    record FailedScript(String path, int signal, int exitCode) implements EventDetail {
        @Override
        public String text() {
            return path + " " + signal + " " + exitCode;
        }
    }

    /** Words that are only for people to read. */
    record Remark(String text) implements EventDetail {}
}
