package io.baton.server.command;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.resp.Request;
import java.util.Arrays;

/** One write, as it is being encoded for the replication stream and the append-only file. */
public final class Effect {
    private static final int HEADER_ROOM = 16;
    private static final int KEPT_BYTES = 1 << 20;

    private final byte[] digits = new byte[Decimal.MAX_LENGTH];
    private final Bytes view = new Bytes();
    private byte[] buffer = new byte[256];
    private int end;
    private int words;
    private boolean wanted;
    int database;
    Effects.Reach reach = Effects.Reach.EVERYWHERE;

    Effect() {}

    public Effect with(Bytes word) {
        if (wanted) {
            System.arraycopy(word.array(), word.offset(), beginWord(word.length()), end, word.length());
            endLine(end + word.length());
        }
        return this;
    }

    public Effect with(String word) {
        if (wanted) {
            beginWord(word.length());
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
        return this;
    }

    /** Puts the count of words before them. */
    Bytes encoded() {
        int length = Decimal.format(words, digits, 0);
        int start = HEADER_ROOM - length - 3;
        buffer[start] = '*';
        System.arraycopy(digits, 0, buffer, start + 1, length);
        buffer[HEADER_ROOM - 2] = '\r';
        buffer[HEADER_ROOM - 1] = '\n';
        return view.point(buffer, start, end - start);
    }

    void shrink() {
        if (buffer.length > KEPT_BYTES) {
            buffer = new byte[256];
            view.point(buffer, 0, 0);
        }
    }

    private byte[] beginWord(int length) {
        long needed = (long) end + length + 2 * HEADER_ROOM;
        if (needed > buffer.length) {
            buffer = Arrays.copyOf(buffer, (int) Math.min(Integer.MAX_VALUE - 8, needed + end));
        }
        words++;
        buffer[end] = '$';
        endLine(Decimal.format(length, buffer, end + 1));
        return buffer;
    }

    private void endLine(int at) {
        buffer[at] = '\r';
        buffer[at + 1] = '\n';
        end = at + 2;
    }
}
