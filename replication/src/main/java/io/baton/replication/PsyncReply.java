package io.baton.replication;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Reply;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The two replies by which a master accepts {@code PSYNC}. */
sealed interface PsyncReply {
    Pattern FULL_RESYNC = Pattern.compile("FULLRESYNC (\\p{Alnum}{40}) (\\d{1,18})");
    Pattern CONTINUE = Pattern.compile("CONTINUE(?: (\\p{Alnum}{40}))?");

    /** Returns null for any other reply. */
    static @Nullable PsyncReply from(Reply reply) {
        if (!(reply instanceof Reply.Status status)) {
            return null;
        }
        Matcher partial = CONTINUE.matcher(status.text());
        if (partial.matches()) {
            return new Continue(partial.group(1));
        }
        Matcher full = FULL_RESYNC.matcher(status.text());
        return full.matches() ? new FullResync(full.group(1), Long.parseLong(full.group(2))) : null;
    }

    /** The history that the replica will be on; null if the master did not say, so that it stays the same. */
    @Nullable
    String historyId();

    Bytes encode();

    /** The stream goes on from the replica's offset. */
    record Continue(@Nullable String historyId) implements PsyncReply {
        @Override
        public Bytes encode() {
            return Bytes.of(historyId == null ? "+CONTINUE\r\n" : "+CONTINUE " + historyId + "\r\n");
        }
    }

    /** A snapshot taken at this offset comes first. */
    record FullResync(String historyId, long offset) implements PsyncReply {
        @Override
        public Bytes encode() {
            return Bytes.of("+FULLRESYNC " + historyId + " " + offset + "\r\n");
        }
    }
}
