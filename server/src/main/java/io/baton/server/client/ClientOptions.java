package io.baton.server.client;

import io.baton.server.config.Option;
import io.baton.server.config.Syntax;
import java.util.List;

/** The options for listening and for connections. */
public final class ClientOptions {
    private static final long MEGABYTE = 1 << 20;

    public static final Option<List<String>> BIND = Option.of(
                    "bind", List.of("*", "-::*"), Syntax.words(ClientOptions::hosts, hosts -> String.join(" ", hosts)))
            .immutable()
            .summary("The addresses to listen on. One that starts with - may be unavailable.");
    public static final Option<String> BIND_SOURCE_ADDR =
            Option.text("bind-source-addr", "").summary("The address that outgoing connections start from.");
    public static final Option<Long> PORT =
            Option.integer("port", 6379, 0, 65535).immutable().summary("The TCP port; a sentinel's default is 26379.");
    public static final Option<Long> TCP_BACKLOG = Option.integer("tcp-backlog", 511, 0, Integer.MAX_VALUE)
            .immutable()
            .summary("How many connections may wait to be accepted.");
    public static final Option<Boolean> PROTECTED_MODE = Option.bool("protected-mode", true)
            .summary("Without a password, accept connections from the loopback interface only.");
    public static final Option<Long> MAXCLIENTS =
            Option.integer("maxclients", 10_000, 1, 4_294_967_295L).summary("The most connections at one time.");
    public static final Option<Long> TIMEOUT = Option.integer("timeout", 0, 0, Integer.MAX_VALUE)
            .summary("Seconds after which an idle client is disconnected; 0 for never.");
    public static final Option<Long> QUERY_BUFFER_LIMIT = Option.memory(
                    "client-query-buffer-limit", 1024 * MEGABYTE, MEGABYTE, Long.MAX_VALUE)
            .summary("The most input that a client may have waiting.");
    public static final Option<Long> PROTO_MAX_BULK_LEN = Option.memory(
                    "proto-max-bulk-len", 512 * MEGABYTE, MEGABYTE, Long.MAX_VALUE)
            .summary("The longest argument, and the longest string.");
    public static final Option<OutputLimits> OUTPUT_LIMITS = Option.of(
                    "client-output-buffer-limit", OutputLimits.DEFAULTS, OutputLimits.SYNTAX)
            .summary(
                    "Per class of client, the unsent output at which it is disconnected: at once, or after some seconds.");

    public static final List<Option<?>> ALL = List.of(
            BIND,
            BIND_SOURCE_ADDR,
            PORT,
            TCP_BACKLOG,
            PROTECTED_MODE,
            MAXCLIENTS,
            TIMEOUT,
            QUERY_BUFFER_LIMIT,
            PROTO_MAX_BULK_LEN,
            OUTPUT_LIMITS);

    private ClientOptions() {}

    private static List<String> hosts(List<String> words) {
        return words.equals(List.of("")) ? List.of() : List.copyOf(words);
    }
}
