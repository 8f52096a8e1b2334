package io.baton.replication.durable;

import io.baton.protocol.peer.Epochs;
import io.baton.protocol.resp.Reply;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A master's reply to {@code DURABLE JOIN}, which travels as one status line. */
sealed interface JoinReply {
    static JoinReply from(Reply reply) {
        if (!(reply instanceof Reply.Status status)) {
            return new Unrecognized(
                    reply instanceof Reply.Failure error ? error.text().replace('\n', ' ') : "(not a status)");
        }
        String line = status.text().replace('\n', ' ');
        List<String> words = List.of(line.split(" ", -1));
        String rest = words.size() == 1 ? null : line.substring(line.indexOf(' ') + 1);
        try {
            return switch (words.get(0)) {
                case "TERMS" -> new Granted(JoinGrant.parse(words.subList(1, words.size())));
                case "FENCE" ->
                    words.size() == 3 ? new VoteWanted(Epochs.parse(words.get(1)), words.get(2)) : new AskAgain(null);
                case "TWIN" -> new Twin();
                case "WAIT" -> new AskAgain(rest);
                case "NONE" -> rest == null ? new Unrecognized(line) : new NotLeading(rest);
                default -> new Unrecognized(line);
            };
        } catch (IllegalArgumentException malformed) {
            return new Unrecognized(line);
        }
    }

    /** The status line, without its plus sign. */
    String encode();

    /** The master is elected, and the replica may sync from it. */
    record Granted(JoinGrant grant) implements JoinReply {
        @Override
        public String encode() {
            return "TERMS " + grant;
        }
    }

    /** The master stands for election, and asks the replica to promise it this epoch. */
    record VoteWanted(long epoch, String historyId) implements JoinReply {
        @Override
        public String encode() {
            return "FENCE " + epoch + " " + historyId;
        }
    }

    /** The master is not elected yet, so the replica should ask again. */
    record AskAgain(@Nullable String reason) implements JoinReply {
        @Override
        public String encode() {
            return reason == null ? "WAIT" : "WAIT " + reason;
        }
    }

    /** Another running server is the member that the replica takes itself for. */
    record Twin() implements JoinReply {
        @Override
        public String encode() {
            return "TWIN";
        }
    }

    /** The server leads no durable group, and cannot stand for election as things are. */
    record NotLeading(String reason) implements JoinReply {
        @Override
        public String encode() {
            return "NONE " + reason;
        }
    }

    /** Any other reply, such as the error of a server that does not know the command. */
    record Unrecognized(String text) implements JoinReply {
        @Override
        public String encode() {
            return text;
        }
    }
}
