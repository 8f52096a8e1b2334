package io.baton.server.client;

import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.config.Option;
import io.baton.server.config.Syntax;
import java.util.List;

/** The options for listening and for connections. */
public final class ClientOptions {
    private static final long MEGABYTE = 1 << 20;

    public static final Option<List<String>> BIND = Option.of(
                    "bind", List.of("*", "-::*"), Syntax.words(ClientOptions::hosts, hosts -> String.join(" ", hosts)))
            .mayBeBare()
            .summary("The addresses to listen on. One that starts with - may be unavailable.");
    public static final Option<String> BIND_SOURCE_ADDR =
            Option.text("bind-source-addr", "").summary("The address that outgoing connections start from.");
    public static final Option<Long> PORT =
            Option.integer("port", 6379, 0, 65535).summary("The TCP port; a sentinel's default is 26379.");
    public static final Option<Long> HTTP_PORT = Option.integer("http-port", 0, 0, 65535)
            .batonOnly()
            .summary(
                    "The port for health checks, metrics and a sentinel's page; 0 for none. HTTPS if tls-port is set.");
    public static final Option<List<String>> HTTP_HOSTNAMES = Option.of(
                    "http-hostnames",
                    List.<String>of(),
                    Syntax.words(ClientOptions::hosts, hosts -> String.join(" ", hosts)))
            .batonOnly()
            .summary("The host names under which http-port may be asked, besides localhost and those in bind.");
    public static final Option<Long> TCP_BACKLOG = Option.integer("tcp-backlog", 511, 0, Integer.MAX_VALUE)
            .immutable()
            .summary("How many connections may wait to be accepted.");
    public static final Option<Long> TCP_KEEPALIVE = Option.integer("tcp-keepalive", 300, 0, Integer.MAX_VALUE)
            .summary("Seconds of silence after which a new connection's peer is probed; 0 for never.");
    public static final Option<String> UNIX_SOCKET =
            Option.text("unixsocket", "").immutable().summary("A Unix socket to listen on.");
    public static final Option<Long> UNIX_SOCKET_MODE = Option.of(
                    "unixsocketperm", 0L, Syntax.word(ClientOptions::mode, Long::toOctalString))
            .immutable()
            .summary("The Unix socket's permissions, in octal; 0 leaves them to the umask.");
    public static final Option<String> UNIX_SOCKET_GROUP =
            Option.text("unixsocketgroup", "").immutable().newer().summary("The group that owns that socket.");
    public static final Option<Long> IO_THREADS = Option.integer("io-threads", 1, 1, 256)
            .immutable()
            .summary("Threads for clients. One runs the commands; any others read, parse, encrypt and write.");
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
            .mayBeBare()
            .summary(
                    "Per class of client, the unsent output at which it is disconnected: at once, or after some seconds.");

    public static final List<Option<?>> ALL = List.of(
            BIND,
            BIND_SOURCE_ADDR,
            PORT,
            HTTP_PORT,
            HTTP_HOSTNAMES,
            TCP_BACKLOG,
            TCP_KEEPALIVE,
            UNIX_SOCKET,
            UNIX_SOCKET_MODE,
            UNIX_SOCKET_GROUP,
            IO_THREADS,
            PROTECTED_MODE,
            MAXCLIENTS,
            TIMEOUT,
            QUERY_BUFFER_LIMIT,
            PROTO_MAX_BULK_LEN,
            OUTPUT_LIMITS);

    private ClientOptions() {}

    /** The port that stands for the node in INFO and in file names. */
    public static int mainPort(Config config) {
        return config.get(config.get(PORT) != 0 ? PORT : TlsOptions.PORT).intValue();
    }

    /** The port on which other nodes of the group reach this one. */
    public static int portForPeers(Config config) {
        boolean usesTls = config.get(TlsOptions.REPLICATION) && config.get(TlsOptions.PORT) != 0;
        return config.get(usesTls ? TlsOptions.PORT : PORT).intValue();
    }

    private static long mode(String octal) {
        if (!octal.matches("0*[0-7]{1,3}")) {
            throw new ConfigException("argument must be an octal number between 0 and 777");
        }
        return Long.parseLong(octal, 8);
    }

    private static List<String> hosts(List<String> words) {
        return words.equals(List.of("")) ? List.of() : List.copyOf(words);
    }

    public static boolean servesHttp(Config config) {
        return config.get(HTTP_PORT) != 0;
    }
}
