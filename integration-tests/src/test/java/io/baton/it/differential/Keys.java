package io.baton.it.differential;

import java.util.List;
import java.util.Random;

/** The few key names in play, so that commands meet each other's data. */
final class Keys {
    static final List<String> KINDS =
            List.of("string", "number", "bits", "list", "hash", "set", "zset", "lexset", "stream", "hll", "geo");

    /** The stream whose entries are named by the clock, and so differ between servers. */
    static final String CLOCK_STREAM = "stream:clock";

    private static final int PER_KIND = 3;
    private static final List<String> ODD = List.of("key:rare", "key:\0\u00ff\r\n", "key:" + "k".repeat(300));

    private Keys() {}

    /** Usually a key of that kind; now and then one of another, or an odd one. */
    static String of(String kind, Random random) {
        return random.nextInt(12) == 0 ? any(random) : kind + ":" + random.nextInt(PER_KIND);
    }

    static String any(Random random) {
        return random.nextInt(8) == 0
                ? Vocabulary.pick(random, ODD)
                : Vocabulary.pick(random, KINDS) + ":" + random.nextInt(PER_KIND);
    }

    static boolean isKey(String word) {
        int colon = word.indexOf(':');
        return ODD.contains(word)
                || (colon > 0 && word.length() == colon + 2 && KINDS.contains(word.substring(0, colon)));
    }
}
