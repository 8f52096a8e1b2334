package io.baton.server.data;

import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import java.util.List;

/**
 * Applies the options of {@code ZADD} to a member's score. The options are bits, so that the command allocates nothing.
 */
final class ScoreUpdate {
    static final int ONLY_NEW = 1;
    static final int ONLY_EXISTING = 1 << 1;
    static final int COUNTS_CHANGES = 1 << 2;
    static final int ONLY_GREATER = 1 << 3;
    static final int ONLY_LESS = 1 << 4;
    static final int INCREMENTS = 1 << 5;

    /** In the order of the bits. */
    private static final List<String> WORDS = List.of("nx", "xx", "ch", "gt", "lt", "incr");

    private ScoreUpdate() {}

    /** The option that the argument names, or 0. */
    static int option(Call call, int index) {
        for (int bit = 0; bit < WORDS.size(); bit++) {
            if (call.is(index, WORDS.get(bit))) {
                return 1 << bit;
            }
        }
        return 0;
    }

    static boolean has(int options, int wanted) {
        return (options & wanted) == wanted;
    }

    static void check(int options, int pairs) {
        if (has(options, ONLY_NEW | ONLY_EXISTING)) {
            throw CommandException.error("XX and NX options at the same time are not compatible");
        }
        if (Integer.bitCount(options & (ONLY_NEW | ONLY_GREATER | ONLY_LESS)) > 1) {
            throw CommandException.error("GT, LT, and/or NX options at the same time are not compatible");
        }
        if (has(options, INCREMENTS) && pairs > 1) {
            throw CommandException.error("INCR option supports a single increment-element pair");
        }
    }

    /** The score that a member is to have, or NaN to leave it alone. The old score of a new member is NaN. */
    static double resolve(int options, double old, double given) {
        if (Double.isNaN(old)) {
            return has(options, ONLY_EXISTING) ? Double.NaN : given;
        }
        if (has(options, ONLY_NEW)) {
            return Double.NaN;
        }
        double score = has(options, INCREMENTS) ? old + given : given;
        if (Double.isNaN(score)) {
            throw CommandException.error("resulting score is not a number (NaN)");
        }
        boolean refused = (has(options, ONLY_GREATER) && score <= old) || (has(options, ONLY_LESS) && score >= old);
        return refused ? Double.NaN : score;
    }
}
