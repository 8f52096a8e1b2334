package io.baton.protocol.resp;

import io.baton.protocol.ByteSink;
import io.baton.protocol.Bytes;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Input that is not consumed yet. Whole messages are parsed where the link left them; only a remainder is copied, into
 * a buffer that grows as bytes arrive and never on a declared length alone.
 */
final class InputBuffer implements ByteSink {
    static final int IDLE_CAPACITY = 4096;
    private static final int MAX_CAPACITY = Integer.MAX_VALUE - 16;

    byte[] array = Bytes.EMPTY.array();
    int start;
    int end;
    private byte[] own = array;

    int available() {
        return end - start;
    }

    int capacity() {
        return own.length;
    }

    void feed(Bytes data) {
        if (start == end) {
            array = data.array();
            start = data.offset();
            end = start + data.length();
            return;
        }
        write(data);
    }

    @Override
    public void write(byte[] source, int offset, int length) {
        makeRoom(length);
        System.arraycopy(source, offset, array, end, length);
        end += length;
    }

    @Override
    public void write(ByteBuffer source, int offset, int length) {
        makeRoom(length);
        source.get(offset, array, end, length);
        end += length;
    }

    /** Stops depending on the bytes last fed, and returns whether it dropped a buffer larger than is to be kept. */
    boolean detach(int keptCapacity) {
        if (start < end && isBorrowed()) {
            moveToOwnBuffer(available());
        }
        if (own.length <= keptCapacity || available() > own.length / 8) {
            return false;
        }
        own = Arrays.copyOfRange(array, start, end);
        array = own;
        start = 0;
        end = own.length;
        return true;
    }

    Bytes takeRemainder() {
        Bytes remainder = Bytes.wrap(array, start, available()).copy();
        start = end;
        return remainder;
    }

    /** The position of the byte at or after {@code from}, or -1. */
    int indexOf(char wanted, int from) {
        for (int i = from; i < end; i++) {
            if (array[i] == wanted) {
                return i;
            }
        }
        return -1;
    }

    private void makeRoom(int bytes) {
        if (isBorrowed() || bytes > own.length - end) {
            moveToOwnBuffer((long) available() + bytes);
        }
    }

    private boolean isBorrowed() {
        return array != own;
    }

    private void moveToOwnBuffer(long needed) {
        if (needed > MAX_CAPACITY) {
            throw new ProtocolException("too big request");
        }
        // Room to spare keeps the cost of moving linear in the input.
        if (needed + needed / 4 > own.length) {
            own = new byte[(int) Math.min(MAX_CAPACITY, Math.max(256, needed + needed / 2))];
        }
        System.arraycopy(array, start, own, 0, available());
        end = available();
        start = 0;
        array = own;
    }
}
