package io.baton.server.observe;

import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.server.config.Config;
import java.util.List;

/** Removes passwords from a request before {@code MONITOR} or {@code SLOWLOG} shows it. */
final class Redaction {
    private static final Bytes REDACTED = Bytes.of("(redacted)");

    private Redaction() {}

    /** The words are borrowed from the request. */
    static List<Bytes> wordsOf(Call call, Config config) {
        List<Bytes> words = call.request().words();
        switch (call.command().name()) {
            case "auth" -> hide(words, 1, words.size());
            case "acl|setuser", "acl|getuser", "acl|deluser" -> hide(words, 2, words.size());
            case "hello" -> hideAfter(call, words, 2, "auth", 2);
            case "migrate" -> {
                hideAfter(call, words, 6, "auth", 1);
                hideAfter(call, words, 6, "auth2", 2);
            }
            case "config|set" -> {
                for (int i = 2; i < words.size(); i++) {
                    hide(words, i + 1, config.isSensitive(call.text(i)) ? 1 : 0);
                }
            }
            default -> {
                // No other command carries a secret.
            }
        }
        return words;
    }

    private static void hideAfter(Call call, List<Bytes> words, int first, String keyword, int count) {
        for (int i = first; i < words.size(); i++) {
            hide(words, i + 1, call.is(i, keyword) ? count : 0);
        }
    }

    private static void hide(List<Bytes> words, int first, int count) {
        for (int i = first; i < Math.min(words.size(), first + count); i++) {
            words.set(i, REDACTED);
        }
    }
}
