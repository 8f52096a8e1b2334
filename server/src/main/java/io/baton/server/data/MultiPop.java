package io.baton.server.data;

import io.baton.server.command.Call;
import io.baton.server.command.CommandException;

/** The arguments of {@code LMPOP} and {@code ZMPOP}: a number of keys, the keys, an end, and perhaps a count. */
record MultiPop(Span keys, boolean fromStart, long count) {
    static MultiPop parse(Call call, int at, String startWord, String endWord) {
        long keyCount = call.integer(at, 1, Long.MAX_VALUE, "numkeys should be greater than 0");
        int end = at + 1 + (int) Math.min(keyCount, call.size());
        if (!call.is(end, startWord) && !call.is(end, endWord)) {
            throw CommandException.syntax();
        }
        boolean counted = call.is(end + 1, "count") && end + 2 < call.size();
        long count = counted ? call.integer(end + 2, 1, Long.MAX_VALUE, "count should be greater than 0") : 1;
        if (call.size() > end + (counted ? 3 : 1)) {
            throw CommandException.syntax();
        }
        return new MultiPop(new Span(at + 1L, keyCount), call.is(end, startWord), count);
    }
}
