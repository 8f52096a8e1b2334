package io.baton.server.data;

import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import io.baton.store.type.stream.StreamId;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Reads stream ids from arguments. */
final class StreamIds {
    private static final int MAX_TEXT_LENGTH = 127;

    private StreamIds() {}

    /** An id in digits, whose sequence number is 0 if it is left out. */
    static StreamId exact(Call call, int index) {
        return require(parse(call.argument(index), 0));
    }

    /** An id, or {@code -} or {@code +} for the first or last that there can be. */
    static StreamId orExtreme(Bytes word, long missingSequence) {
        return word.is("-") ? StreamId.MIN : word.is("+") ? StreamId.MAX : require(parse(word, missingSequence));
    }

    static StreamId rangeStart(Bytes word) {
        StreamId id = isExclusive(word)
                ? require(parse(word.slice(1, word.length()), 0)).next()
                : orExtreme(word, 0);
        if (id == null) {
            throw CommandException.error("invalid start ID for the interval");
        }
        return id;
    }

    static StreamId rangeEnd(Bytes word) {
        StreamId id = isExclusive(word)
                ? require(parse(word.slice(1, word.length()), -1)).previous()
                : orExtreme(word, -1);
        if (id == null) {
            throw CommandException.error("invalid end ID for the interval");
        }
        return id;
    }

    /** All the arguments from a position on. */
    static List<StreamId> within(Call call, Span indices) {
        return LongStream.rangeClosed(indices.first(), indices.last())
                .mapToObj(index -> exact(call, (int) index))
                .toList();
    }

    static List<StreamId> allFrom(Call call, int first) {
        return IntStream.range(first, call.size()).mapToObj(i -> exact(call, i)).toList();
    }

    /** Null if the word is no id. */
    static @Nullable StreamId parse(Bytes word, long missingSequence) {
        String text = word.length() > MAX_TEXT_LENGTH ? "" : CommandException.excerpt(word);
        int dash = text.indexOf('-');
        try {
            return dash < 0
                    ? new StreamId(unsigned(text), missingSequence)
                    : new StreamId(unsigned(text.substring(0, dash)), unsigned(text.substring(dash + 1)));
        } catch (NumberFormatException notANumber) {
            return null;
        }
    }

    static StreamId require(@Nullable StreamId id) {
        if (id == null) {
            throw CommandException.error("Invalid stream ID specified as stream command argument");
        }
        return id;
    }

    private static long unsigned(String text) {
        return Long.parseUnsignedLong(text.stripLeading());
    }

    private static boolean isExclusive(Bytes word) {
        return word.length() > 1 && word.at(0) == '(';
    }
}
