package io.baton.server.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.baton.platform.HttpRequest;
import io.baton.protocol.Hosts;
import io.baton.server.acl.Visitor;
import io.baton.server.acl.Visitors;
import io.baton.server.client.ClientAcceptor;
import io.baton.server.client.ClientOptions;
import io.baton.server.config.Config;
import java.util.Base64;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides whether a request may be served at all, and as which user. */
public final class Admission {
    private static final Pattern HOST_AND_PORT = Pattern.compile("(\\[[^]]+]|[^:\\[]+?)\\.?(:\\d*)?");
    private static final Pattern BASIC_CREDENTIALS = Pattern.compile("(?i)Basic +(\\S+)");

    private final Config config;
    private final ClientAcceptor clients;
    private final Visitors visitors;

    public Admission(Config config, ClientAcceptor clients, Visitors visitors) {
        this.config = config;
        this.clients = clients;
        this.visitors = visitors;
    }

    /** Throws a {@link Rejection} that says why not. */
    Visitor admit(HttpRequest request) {
        if (clients.isProtectedFrom(request.remote())) {
            throw new Rejection(
                    Rejection.FORBIDDEN,
                    "This node is in protected mode, and serves the loopback interface only."
                            + " Set a password, or set protected-mode to no.");
        }
        // A site whose name is made to resolve to this node would count as the same origin, but it sends that name.
        String host = request.headers().get("host");
        if (host != null && !isOurs(host)) {
            throw new Rejection(
                    Rejection.FORBIDDEN,
                    "This node does not answer to that host name. Use its IP address, or add the name to"
                            + " http-hostnames.");
        }
        if (isFromAnotherSite(request)) {
            throw new Rejection(Rejection.FORBIDDEN, "Requests from other sites are refused.");
        }
        String credentials = request.headers().get("authorization");
        Visitor visitor = credentials == null ? visitors.anonymous(request.remote()) : logIn(request, credentials);
        if (visitor == null) {
            throw new Rejection(
                    Rejection.UNAUTHORIZED, "Give a user's name and password. For requirepass, the name is default.");
        }
        return visitor;
    }

    private boolean isOurs(String hostAndPort) {
        Matcher parts = HOST_AND_PORT.matcher(hostAndPort);
        if (!parts.matches()) {
            return false;
        }
        String host = parts.group(1);
        return Hosts.isIpAddress(host) || ourNames().anyMatch(host::equalsIgnoreCase);
    }

    private Stream<String> ourNames() {
        return Stream.of(
                        Stream.of("localhost"),
                        config.get(ClientOptions.HTTP_HOSTNAMES).stream(),
                        config.get(ClientOptions.BIND).stream().map(word -> word.replaceFirst("^-", "")))
                .flatMap(names -> names);
    }

    /** Browsers send {@code Sec-Fetch-Site} over HTTPS and to loopback, and {@code Origin} with every POST. */
    private static boolean isFromAnotherSite(HttpRequest request) {
        Map<String, String> headers = request.headers();
        String site = headers.get("sec-fetch-site");
        if (site != null) {
            boolean followsLink = request.method().equals("GET") && "document".equals(headers.get("sec-fetch-dest"));
            return !site.equals("same-origin") && !site.equals("none") && !followsLink;
        }
        String origin = headers.get("origin");
        return origin != null && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(headers.get("host"));
    }

    private @Nullable Visitor logIn(HttpRequest request, String credentials) {
        Matcher basic = BASIC_CREDENTIALS.matcher(credentials);
        String[] nameAndPassword = (basic.matches() ? decode(basic.group(1)) : "").split(":", 2);
        return nameAndPassword.length == 2
                ? visitors.logIn(request.remote(), nameAndPassword[0], nameAndPassword[1])
                : null;
    }

    /** A character per byte, as names and passwords are kept. */
    private static String decode(String base64) {
        try {
            return new String(Base64.getDecoder().decode(base64), ISO_8859_1);
        } catch (IllegalArgumentException malformed) {
            return "";
        }
    }
}
