package io.baton.it.differential;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Words;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/** One command, and which of a server's clients sends it. */
record Call(Sender sender, List<String> words) {
    private static final int MAX_WORDS_SHOWN = 24;
    private static final int MAX_WORD_SHOWN = 40;

    /** A waiter may block. It is unblocked, if nothing has served it, when its step ends. */
    enum Sender {
        MAIN,
        RIVAL,
        FIRST_WAITER,
        SECOND_WAITER;

        boolean waits() {
            return this == FIRST_WAITER || this == SECOND_WAITER;
        }
    }

    static Call of(String... words) {
        return new Call(Sender.MAIN, List.of(words));
    }

    /** In upper case, with the subcommand if there is one. */
    String name() {
        boolean container = Set.of("OBJECT", "XINFO", "XGROUP").contains(upper(0)) && words.size() > 1;
        return container ? upper(0) + " " + upper(1) : upper(0);
    }

    boolean has(String keyword) {
        return words.stream().anyMatch(keyword::equalsIgnoreCase);
    }

    /** Of what the families of Redis 7.0's commands can produce. */
    boolean isNewerThanRedis70() {
        return (name().equals("BITCOUNT") && words.size() == 3)
                || (name().matches("Z(REV)?RANK") && words.size() > 3)
                || (name().startsWith("XREAD") && has("+"));
    }

    /** The first argument. */
    String key() {
        return words.size() > 1 ? words.get(1) : "";
    }

    @Override
    public String toString() {
        String shown = words.stream().limit(MAX_WORDS_SHOWN).map(Call::show).collect(Collectors.joining(" "));
        String rest = words.size() > MAX_WORDS_SHOWN ? " ... (" + words.size() + " words)" : "";
        return (sender == Sender.MAIN ? "" : sender + ": ") + shown + rest;
    }

    private String upper(int index) {
        return words.get(index).toUpperCase(Locale.ROOT);
    }

    private static String show(String word) {
        return word.length() > MAX_WORD_SHOWN
                ? show(word.substring(0, 8)) + "...(" + word.length() + " bytes)"
                : Words.quoteIfNeeded(Bytes.of(word));
    }
}
