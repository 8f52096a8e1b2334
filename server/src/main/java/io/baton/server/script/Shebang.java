package io.baton.server.script;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Words;
import io.baton.server.command.CommandException;
import java.util.List;

/**
 * The first line of a script or library, such as {@code #!lua name=mine}.
 *
 * @param body the rest, from the line break on, so that line numbers hold
 */
record Shebang(String engine, List<String> options, Bytes body) {
    static boolean begins(Bytes source) {
        return source.length() >= 2 && source.at(0) == '#' && source.at(1) == '!';
    }

    /** The source must {@linkplain #begins begin} with one. The errors are for a line without end or with bad quotes. */
    static Shebang of(Bytes source, String ifUnended, String ifMalformed) {
        int end = 0;
        while (end < source.length() && source.at(end) != '\n') {
            end++;
        }
        if (end == source.length()) {
            throw CommandException.error(ifUnended);
        }
        List<Bytes> split = Words.split(source.slice(0, end));
        if (split == null) {
            throw CommandException.error(ifMalformed);
        }
        List<String> words = split.stream().map(Bytes::toString).toList();
        return new Shebang(
                words.get(0).substring(2), words.subList(1, words.size()), source.slice(end, source.length()));
    }
}
