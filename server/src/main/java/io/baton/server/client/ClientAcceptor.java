package io.baton.server.client;

import io.baton.platform.Link;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.server.config.Config;
import io.baton.server.config.Setting;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns new connections into clients whose requests go to a handler, or refuses them. */
public final class ClientAcceptor {
    private static final Logger LOG = LoggerFactory.getLogger(ClientAcceptor.class);
    private static final String DENIED = "DENIED Redis is running in protected mode because protected mode is enabled"
            + " and no password is set for the default user. It accepts connections from the loopback interface only."
            + " To accept others, set a password, or set protected-mode to no: in the configuration file, with"
            + " --protected-mode no, or with CONFIG SET from the server's own host.";

    private final Config config;
    private final Clients clients;
    private final RequestHandler handler;
    private final BooleanSupplier requiresPassword;
    private final Setting<Long> maxInputBytes;
    private final Setting<Long> maxWordBytes;

    public ClientAcceptor(Config config, Clients clients, RequestHandler handler, BooleanSupplier requiresPassword) {
        this.config = config;
        this.clients = clients;
        this.handler = handler;
        this.requiresPassword = requiresPassword;
        maxInputBytes = config.setting(ClientOptions.QUERY_BUFFER_LIMIT);
        maxWordBytes = config.setting(ClientOptions.PROTO_MAX_BULK_LEN);
    }

    public void accept(Link link) {
        if (clients.size() >= config.get(ClientOptions.MAXCLIENTS)) {
            refuse(link, "ERR max number of clients reached");
        } else if (isProtectedFrom(link.remoteAddress())) {
            refuse(link, DENIED);
        } else {
            clients.counts().accepted++;
            LOG.debug("Accepted {}", link.remoteAddress());
            Client client = clients.register(link);
            client.set(ClientFlag.AUTHENTICATED, !requiresPassword());
            client.serve(link, new ClientInput(client, clients, handler, this));
        }
    }

    /** Whether {@code protected-mode} keeps this peer out. */
    public boolean isProtectedFrom(Address remote) {
        return config.get(ClientOptions.PROTECTED_MODE) && !requiresPassword() && !Clients.isLoopback(remote);
    }

    boolean requiresPassword() {
        return requiresPassword.getAsBoolean();
    }

    long maxInputBytes() {
        return maxInputBytes.get();
    }

    long maxWordBytes() {
        return maxWordBytes.get();
    }

    private void refuse(Link link, String error) {
        clients.counts().rejected++;
        link.write(Bytes.of("-" + error + "\r\n"));
        link.closeWhenSent();
    }
}
