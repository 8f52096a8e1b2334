package io.baton.server.command;

import java.util.List;

/** Tells the errors that other data would have avoided from those that show a command to be beyond this server. */
public final class ReplayErrors {
    /** Redis gives most of them no code of their own, so they are known by how they begin. */
    private static final List<String> CAUSED_BY_DATA = List.of(
            "WRONGTYPE",
            "BUSYKEY",
            "BUSYGROUP",
            "NOGROUP",
            "INVALIDOBJ",
            "ERR no such key",
            "ERR index out of range",
            "ERR value is not an integer",
            "ERR value is not a valid float",
            "ERR hash value is not",
            "ERR increment or decrement would overflow",
            "ERR increment would produce",
            "ERR resulting score is not a number",
            "ERR string exceeds maximum allowed size",
            "ERR One or more scores can't be converted",
            "ERR could not decode requested zset member",
            "ERR The ID specified in X",
            "ERR The entries_added specified in XSETID",
            "ERR The stream has exhausted",
            "ERR The XGROUP subcommand requires the key to exist",
            "ERR Library");

    private ReplayErrors() {}

    public static boolean isCausedByData(String error) {
        return CAUSED_BY_DATA.stream().anyMatch(error::startsWith);
    }
}
