package io.baton.replication.guard;

import io.baton.platform.Cancellable;
import io.baton.platform.client.CommandResult;
import io.baton.platform.client.LinkFailure;
import io.baton.protocol.Address;
import io.baton.protocol.peer.ServerCard;
import io.baton.replication.PeerCommands;
import io.baton.replication.ReplicationEnvironment;
import org.jspecify.annotations.Nullable;

/** Finds out at the start whether this server's folder is its own, by asking who runs at the address in it. */
final class CopyCheck {
    /** Where this server stands to the address at which its state was written. */
    enum Place {
        UNASKED,
        /** It is at that address, or nothing shows otherwise. */
        HOME,
        MOVED,
        /** Another running server has the same node id. */
        COPIED
    }

    private final Cancellable request;
    private Place place = Place.UNASKED;

    CopyCheck(
            ReplicationEnvironment environment,
            @Nullable Address recorded,
            ServerCard.Identity own,
            Runnable onAnswer) {
        if (recorded == null) {
            place = Place.HOME;
            request = Cancellable.NOTHING;
            return;
        }
        request = PeerCommands.askForCard(environment, recorded, result -> {
            place = judge(result, own);
            onAnswer.run();
        });
    }

    Place place() {
        return place;
    }

    void stop() {
        request.cancel();
    }

    private static Place judge(CommandResult result, ServerCard.Identity own) {
        ServerCard card = ServerCard.from(result.reply());
        if (card == null) {
            return result instanceof LinkFailure ? Place.MOVED : Place.HOME;
        }
        ServerCard.Identity other = card.identity();
        if (other == null || !other.nodeId().equals(own.nodeId())) {
            return Place.MOVED;
        }
        return other.runId().equals(own.runId()) ? Place.HOME : Place.COPIED;
    }
}
