package io.baton.protocol.resp;

import io.baton.protocol.Bytes;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * The offsets of the words in a run of complete, plainly written requests. The scan stops at any other request and
 * leaves it to the {@link RequestDecoder}. It depends on the bytes alone, so any thread can do it.
 */
public final class RequestOffsets {
    private static final int PREVIEWED_REQUESTS = 16;
    private static final int MAX_DIGITS = 6;
    private static final int HEAD = 2;
    private static final int[] NO_MARKS = {};

    /** The scan stops at a word that is longer. */
    static final int MAX_WORD_LENGTH = 999_999;

    private final Bytes view = new Bytes();
    private byte[] array = Bytes.EMPTY.array();
    /** Per request: its number of words and its end, then each word's distance from its start, and length. */
    private int[] marks = NO_MARKS;

    private int filled;
    private int next;
    private int previewed;
    private int position;
    private int end;

    RequestOffsets() {}

    /** Assumes that the data begins with a request. If it does not, the decoder ignores the result. */
    public static RequestOffsets of(Bytes data) {
        var offsets = new RequestOffsets();
        offsets.scan(data.array(), data.offset(), data.offset() + data.length(), data.length());
        return offsets;
    }

    void scan(byte[] source, int from, int to, int maxMarks) {
        clear();
        array = source;
        position = from;
        end = to;
        boolean more = true;
        while (more) {
            more = drawRequest(maxMarks);
        }
    }

    void clear() {
        array = Bytes.EMPTY.array();
        filled = 0;
        next = 0;
        previewed = 0;
    }

    boolean hasNext() {
        return next < filled;
    }

    /** Makes the request the next one, which begins at {@code start}, and returns its length. */
    int takeNext(Request request, int start) {
        request.assign(marks, next + HEAD, marks[next]);
        request.locate(array, start);
        int length = marks[next + 1] - start;
        next = after(next);
        return length;
    }

    boolean hasUnseen() {
        return previewed <= next && hasNext() && after(next) < filled;
    }

    /** The next request begins at {@code start}. */
    void preview(int start, Consumer<Bytes> firstArguments) {
        int base = start;
        previewed = next;
        for (int shown = 0; shown < PREVIEWED_REQUESTS && previewed < filled; shown++) {
            if (marks[previewed] > 1) {
                firstArguments.accept(
                        view.point(array, base + marks[previewed + HEAD + 2], marks[previewed + HEAD + 3]));
            }
            base = marks[previewed + 1];
            previewed = after(previewed);
        }
        view.point(Bytes.EMPTY.array(), 0, 0);
    }

    private int after(int request) {
        return request + HEAD + 2 * marks[request];
    }

    private boolean drawRequest(int maxMarks) {
        int start = position;
        int words = readHeader('*');
        int last = filled + HEAD + 2 * words;
        if (words <= 0 || last > maxMarks) {
            return false;
        }
        if (last > marks.length) {
            marks = Arrays.copyOf(marks, Math.min(maxMarks, 2 * last));
        }
        for (int mark = filled + HEAD; mark < last; mark += 2) {
            int length = readHeader('$');
            if (length < 0 || length + 2 > end - position) {
                return false;
            }
            marks[mark] = position - start;
            marks[mark + 1] = length;
            position += length + 2;
        }
        marks[filled] = words;
        marks[filled + 1] = position;
        filled = last;
        return true;
    }

    /** Reads a line of the type and a number without sign or padding, or returns -1. */
    private int readHeader(char type) {
        byte[] bytes = array;
        int first = position + 1;
        int limit = Math.min(end - 2, first + MAX_DIGITS);
        if (first >= limit || bytes[position] != type) {
            return -1;
        }
        int number = 0;
        int at = first;
        while (at < limit && bytes[at] >= '0' && bytes[at] <= '9') {
            number = 10 * number + bytes[at++] - '0';
        }
        position = at + 2;
        return bytes[at] == '\r' && at > first && (bytes[first] != '0' || at == first + 1) ? number : -1;
    }
}
