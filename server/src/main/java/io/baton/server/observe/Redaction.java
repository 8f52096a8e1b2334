package io.baton.server.observe;

import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.server.config.Config;
import java.util.AbstractList;
import java.util.BitSet;
import java.util.List;

/** Removes passwords from a request before {@code MONITOR} or {@code SLOWLOG} shows it. */
final class Redaction {
    private static final Bytes REDACTED = Bytes.of("(redacted)");

    private Redaction() {}

    /** The words are borrowed from the request. */
    static List<Bytes> wordsOf(Call call, Config config) {
        var hidden = new BitSet();
        switch (call.command().name()) {
            case "auth" -> hidden.set(1, call.size());
            case "acl|setuser", "acl|getuser", "acl|deluser" -> hidden.set(2, Math.max(2, call.size()));
            case "hello" -> hideAfter(call, hidden, 2, "auth", 2);
            case "migrate" -> {
                hideAfter(call, hidden, 6, "auth", 1);
                hideAfter(call, hidden, 6, "auth2", 2);
            }
            case "config|set" -> {
                for (int i = 2; i < call.size(); i++) {
                    hidden.set(i + 1, config.isSensitive(call.text(i)));
                }
            }
            default -> {
                // No other command carries a secret.
            }
        }
        return new AbstractList<>() {
            @Override
            public Bytes get(int index) {
                return hidden.get(index) ? REDACTED : call.argument(index);
            }

            @Override
            public int size() {
                return call.size();
            }
        };
    }

    private static void hideAfter(Call call, BitSet hidden, int first, String keyword, int count) {
        for (int i = first; i < call.size(); i++) {
            if (call.is(i, keyword)) {
                hidden.set(i + 1, i + 1 + count);
            }
        }
    }
}
