package io.baton.protocol.peer;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.resp.Words;

/** The range of the numbers by which sentinels and durable mode count their elections. */
public final class Epochs {
    /** Half of the range stays free, so that counting on from any accepted epoch cannot overflow. */
    public static final long MAX = Long.MAX_VALUE / 2;

    private Epochs() {}

    public static boolean isValid(long epoch) {
        return epoch >= 0 && epoch <= MAX;
    }

    /** Throws {@link IllegalArgumentException}, quoting the text, unless it spells a valid epoch. */
    public static long parse(String text) {
        long epoch = Decimal.parse(Bytes.of(text));
        if (!isValid(epoch)) {
            throw new IllegalArgumentException(Words.quote(Bytes.of(text)) + " is not an epoch");
        }
        return epoch;
    }
}
