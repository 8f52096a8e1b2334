package io.baton.server.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.baton.platform.HttpRequest;
import io.baton.protocol.Hosts;
import io.baton.server.acl.WebUser;
import io.baton.server.acl.WebUsers;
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
public final class RequestAdmission {
    private static final Pattern HOST_AND_PORT = Pattern.compile("(\\[[^]]+]|[^:\\[]+?)\\.?(:\\d*)?");
    private static final Pattern BASIC_CREDENTIALS = Pattern.compile("(?i)Basic +(\\S+)");

    private final Config config;
    private final ClientAcceptor clients;
    private final WebUsers webUsers;

    public RequestAdmission(Config config, ClientAcceptor clients, WebUsers webUsers) {
        this.config = config;
        this.clients = clients;
        this.webUsers = webUsers;
    }

    /** Throws a {@link RequestRejection} that says why not. */
    WebUser admit(HttpRequest request) {
        if (clients.isProtectedFrom(request.remote())) {
            throw new RequestRejection(
                    RequestRejection.FORBIDDEN,
                    "This node is in protected mode, and serves the loopback interface only."
                            + " Set a password, or set protected-mode to no.");
        }
        // A site whose name is made to resolve to this node would count as the same origin, but it sends that name.
        String host = request.headers().get("host");
        if (host != null && !isOurs(host)) {
            throw new RequestRejection(
                    RequestRejection.FORBIDDEN,
                    "This node does not answer to that host name. Use its IP address, or add the name to"
                            + " http-hostnames.");
        }
        if (isFromAnotherSite(request)) {
            throw new RequestRejection(RequestRejection.FORBIDDEN, "Requests from other sites are refused.");
        }
        String credentials = request.headers().get("authorization");
        WebUser user = credentials == null ? webUsers.anonymous(request.remote()) : logIn(request, credentials);
        if (user == null) {
            throw new RequestRejection(
                    RequestRejection.UNAUTHORIZED,
                    "Give a user's name and password. For requirepass, the name is default.");
        }
        return user;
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

    private @Nullable WebUser logIn(HttpRequest request, String credentials) {
        Matcher basic = BASIC_CREDENTIALS.matcher(credentials);
        String[] nameAndPassword = (basic.matches() ? decode(basic.group(1)) : "").split(":", 2);
        return nameAndPassword.length == 2
                ? webUsers.logIn(request.remote(), nameAndPassword[0], nameAndPassword[1])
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
