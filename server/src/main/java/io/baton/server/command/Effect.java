package io.baton.server.command;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.GrowingBuffer;
import io.baton.protocol.MemoryBlock;
import io.baton.protocol.resp.Request;
import java.util.Arrays;

/** One write, as it is being encoded for the replication stream and the append-only file. */
public final class Effect {
    private static final int HEADER_ROOM = 16;
    private static final int MAX_HEAP_BYTES = 128 * 1024;

    private final byte[] digits = new byte[Decimal.MAX_LENGTH];
    private final Bytes view = new Bytes();
    /** The earlier part of a large effect, which the buffer continues. */
    private final GrowingBuffer large;

    private byte[] buffer = new byte[256];
    private int end;
    private int words;
    private boolean wanted;
    int database;
    Effects.Reach reach = Effects.Reach.EVERYWHERE;

    Effect(MemoryBlock.Allocator allocator) {
        large = new GrowingBuffer(allocator);
    }

    public Effect with(Bytes word) {
        if (wanted && word.length() <= MAX_HEAP_BYTES) {
            word.copyTo(beginWord(word.length(), word.length()), end);
            endLine(end + word.length());
        } else if (wanted) {
            beginWord(word.length(), 0);
            moveOffHeap(word.length());
            large.write(word);
            endLine(0);
        }
        return this;
    }

    public Effect with(String word) {
        if (word.length() > MAX_HEAP_BYTES) {
            return with(Bytes.of(word));
        }
        if (wanted) {
            beginWord(word.length(), word.length());
            for (int i = 0; i < word.length(); i++) {
                buffer[end + i] = (byte) word.charAt(i);
            }
            endLine(end + word.length());
        }
        return this;
    }

    public Effect with(long number) {
        return wanted ? with(view.point(digits, 0, Decimal.format(number, digits, 0))) : this;
    }

    /** Adds the request's words from {@code first} on. */
    public Effect withWords(Request request, int first) {
        for (int i = first; wanted && i < request.size(); i++) {
            with(request.get(i));
        }
        return this;
    }

    Effect start(boolean isWanted, int databaseNumber, Effects.Reach itsReach) {
        wanted = isWanted;
        database = databaseNumber;
        reach = itsReach;
        end = HEADER_ROOM;
        words = 0;
        shrink();
        return this;
    }

    /** Puts the count of words before them. */
    Bytes encoded() {
        if (large.size() == 0) {
            int start = writeHeader();
            return view.point(buffer, start, end - start);
        }
        moveOffHeap(0);
        int start = writeHeader();
        large.buffer().put(start, buffer, start, HEADER_ROOM - start);
        return view.point(large.buffer(), start, large.size() - start);
    }

    void shrink() {
        if (large.size() > 0) {
            large.clear();
        }
    }

    /** Returns where in the buffer it starts. */
    private int writeHeader() {
        int length = Decimal.format(words, digits, 0);
        int start = HEADER_ROOM - length - 3;
        buffer[start] = '*';
        System.arraycopy(digits, 0, buffer, start + 1, length);
        buffer[HEADER_ROOM - 2] = '\r';
        buffer[HEADER_ROOM - 1] = '\n';
        return start;
    }

    /** Writes a word's header, and leaves room for so many of its bytes. */
    private byte[] beginWord(int length, int room) {
        if (end + room + 2 * HEADER_ROOM > buffer.length) {
            if (end > MAX_HEAP_BYTES) {
                moveOffHeap(0);
            }
            int needed = end + room + 2 * HEADER_ROOM;
            buffer = needed > buffer.length ? Arrays.copyOf(buffer, needed + end) : buffer;
        }
        words++;
        buffer[end] = '$';
        endLine(Decimal.format(length, buffer, end + 1));
        return buffer;
    }

    private void moveOffHeap(int comingBytes) {
        large.expect((long) large.size() + end + comingBytes + MAX_HEAP_BYTES / 8);
        large.write(buffer, 0, end);
        end = 0;
    }

    private void endLine(int at) {
        buffer[at] = '\r';
        buffer[at + 1] = '\n';
        end = at + 2;
    }
}
