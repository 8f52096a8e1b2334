package io.baton.replication;

import io.baton.protocol.Bytes;
import io.baton.protocol.peer.DataHistory;
import io.baton.protocol.peer.Lineage;
import io.baton.protocol.peer.ServerCard;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.Requests;
import org.jspecify.annotations.Nullable;

/** Tells the commands in the stream that change data from those that do not, and holds Baton's own. */
final class StreamedCommands {
    private static final String ANNOUNCEMENT = ServerCard.CAPABILITY + "=";
    /** Where the name begins in a command of three words, if it has fewer than ten letters. */
    private static final int NAME_START = "*3\r\n$7\r\n".length();

    private StreamedCommands() {}

    static boolean isWrite(Bytes name) {
        return !(isMessage(name) || name.is("ping") || name.is("select") || name.is("replconf"));
    }

    /** Whether an encoded effect only publishes. This runs for every write, so most are told by two bytes. */
    static boolean isEncodedMessage(Bytes effect) {
        if (effect.at(1) != '3' || effect.at(2) != '\r' || effect.at(NAME_START - 2) != '\r') {
            return false;
        }
        int nameLength = effect.at(NAME_START - 3) - '0';
        return nameLength >= "publish".length() && isMessage(effect.slice(NAME_START, NAME_START + nameLength));
    }

    /** Tells the replicas of a change in the lineage. It is a capability, because Redis ignores those that are new. */
    static Bytes announce(DataHistory history) {
        return Requests.encode("REPLCONF", "capa", ANNOUNCEMENT + history.encode());
    }

    /** The lineage that this REPLCONF announces, or null. */
    static @Nullable Lineage announcedBy(Request replconf) {
        String value = replconf.size() == 3 && replconf.get(1).is("capa")
                ? replconf.get(2).toString()
                : "";
        DataHistory history =
                value.startsWith(ANNOUNCEMENT) ? DataHistory.parse(value.substring(ANNOUNCEMENT.length())) : null;
        return history == null ? null : history.lineage();
    }

    private static boolean isMessage(Bytes name) {
        return name.is("publish") || name.is("spublish");
    }
}
