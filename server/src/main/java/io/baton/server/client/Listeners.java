package io.baton.server.client;

import io.baton.net.Address;
import io.baton.net.Link;
import io.baton.net.transport.Transport;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The ports that {@code bind} and {@code port} ask for. */
public final class Listeners {
    private static final Logger LOG = LoggerFactory.getLogger(Listeners.class);
    private static final String ANY_IPV4 = "*";
    private static final String ANY_IPV6 = "::*";

    private Listeners() {}

    /** Completes on the loop, or fails with a {@link ConfigException} that says which address could not be bound. */
    public static CompletableFuture<Void> open(Transport transport, Config config, Clients clients) {
        int port = config.get(ClientOptions.PORT).intValue();
        int backlog = config.get(ClientOptions.TCP_BACKLOG).intValue();
        List<String> hosts = config.get(ClientOptions.BIND);
        // Java's wildcard socket takes both IP versions, so one serves for both wildcards, and for any other address.
        boolean anyIpv4 = hosts.stream()
                .map(Listeners::withoutMark)
                .anyMatch(host -> host.equals(ANY_IPV4) || host.equals("0.0.0.0"));
        CompletableFuture<Integer> opened = CompletableFuture.completedFuture(0);
        for (String host : port == 0 ? List.<String>of() : anyIpv4 ? List.of(ANY_IPV4) : hosts) {
            var address = new Address(literal(withoutMark(host)), port);
            Consumer<Link> acceptor = link -> acceptIfBound(link, hosts, clients);
            opened = opened.thenCompose(count -> transport
                    .listen(address, backlog, acceptor)
                    .handle((bound, failure) ->
                            failure == null ? count + 1 : skipOrFail(host, address, failure, count)));
        }
        return opened.thenAccept(count -> {
            if (count == 0) {
                throw new ConfigException("Configured to not listen anywhere, exiting.");
            }
        });
    }

    /** Keeps a wildcard of one IP version from letting in the other. */
    private static void acceptIfBound(Link link, List<String> hosts, Clients clients) {
        boolean ipv6 = link.localAddress().host().contains(":");
        if (hosts.stream().anyMatch(host -> host.contains(":") == ipv6 || isName(host))) {
            clients.accept(link);
        } else {
            link.close();
        }
    }

    private static int skipOrFail(String host, Address address, Throwable failure, int count) {
        String reason = String.valueOf(failure.getMessage());
        boolean inUse = reason.contains("already in use");
        LOG.warn(
                "Warning: Could not create server TCP listening socket {}: {}",
                address,
                inUse ? "bind: Address already in use" : reason);
        if (inUse || !host.startsWith("-")) {
            throw new ConfigException("Failed listening on port " + address.port() + " (TCP), aborting.", failure);
        }
        return count;
    }

    private static boolean isName(String host) {
        return !host.contains(":") && host.chars().anyMatch(Character::isLetter);
    }

    private static String withoutMark(String host) {
        return host.startsWith("-") ? host.substring(1) : host;
    }

    private static String literal(String host) {
        return switch (host) {
            case ANY_IPV4 -> "0.0.0.0";
            case ANY_IPV6 -> "::";
            default -> host;
        };
    }
}
