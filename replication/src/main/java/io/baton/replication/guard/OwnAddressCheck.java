package io.baton.replication.guard;

import io.baton.platform.Cancellable;
import io.baton.protocol.Address;
import io.baton.protocol.peer.ServerCard;
import io.baton.replication.PeerCommands;
import io.baton.replication.Replication;
import io.baton.replication.ReplicationEnvironment;
import io.baton.replication.ReplicationSettings;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether the master that a hello names is this server. Behind a name or a NAT the address alone does not
 * tell, so the one who answers there is asked.
 */
final class OwnAddressCheck {
    private static final long PAUSE_MILLIS = 200;

    private final ReplicationEnvironment environment;
    private final Replication replication;
    private @Nullable Address alias;
    private @Nullable Address lastAsked;
    private long askedMillis;
    private @Nullable Cancellable infoRequest;
    private Cancellable lookUp = Cancellable.NOTHING;

    OwnAddressCheck(ReplicationEnvironment environment, Replication replication) {
        this.environment = environment;
        this.replication = replication;
    }

    /** {@code local} is the address at which the sentinel reached this server. */
    boolean isMe(Address named, Address local) {
        ReplicationSettings settings = environment.settings();
        return named.equals(local)
                || named.equals(alias)
                || named.equals(new Address(settings.announcedHost(), settings.announcedPort()));
    }

    /** Calls back if the address proves to be this server's, or that of another master; often neither is shown. */
    void investigate(Address named, Address local, Runnable ifMe, Consumer<ServerCard> ifAnotherMaster) {
        long now = environment.clock().monotonicMillis();
        if (named.equals(lastAsked) && (infoRequest != null || now - askedMillis < PAUSE_MILLIS)) {
            return;
        }
        stop();
        lastAsked = named;
        askedMillis = now;
        Runnable adopt = () -> {
            stop();
            alias = named;
            ifMe.run();
        };
        lookUp = environment.dialer().resolve(named.host(), hosts -> {
            if (named.port() == local.port() && hosts.contains(local.host())) {
                adopt.run();
            }
        });
        infoRequest = PeerCommands.askForCard(environment, named, result -> {
            infoRequest = null;
            ServerCard card = ServerCard.from(result.reply());
            if (card == null || card.following() != null) {
                return;
            }
            if (card.history().id().equals(replication.historyId())) {
                adopt.run();
            } else {
                ifAnotherMaster.accept(card);
            }
        });
    }

    void stop() {
        lookUp.cancel();
        if (infoRequest != null) {
            infoRequest.cancel();
            infoRequest = null;
        }
    }
}
