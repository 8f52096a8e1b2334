package io.baton.protocol.resp;

import io.baton.protocol.ByteSink;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.resp.ChunkPool.Chunk;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes RESP values to a queue. A RESP3 type takes its RESP2 form unless {@link #useResp3} is on. */
public final class RespWriter {
    private static final int MAX_HEADER_BYTES = 1 + Decimal.MAX_LENGTH + 2;
    /** Up to this length, a value is written with its frame in one piece. */
    private static final int SHORT_BYTES = 256;

    private static final int SHORT_FRAME_BYTES = "$256\r\n\r\n".length();

    private static final Bytes CRLF = Bytes.of("\r\n");
    private static final Bytes OK = Bytes.of("+OK\r\n");
    private static final Bytes NULL = Bytes.of("_\r\n");

    private final ByteQueue queue;
    private final byte[] digits = new byte[Decimal.MAX_LENGTH];
    private final Bytes digitsView = new Bytes();
    private boolean resp3;

    public RespWriter(ByteQueue queue) {
        this.queue = queue;
    }

    public void useResp3(boolean enabled) {
        resp3 = enabled;
    }

    /** How many bytes wait in its queue. */
    public long queuedBytes() {
        return queue.size();
    }

    public boolean isResp3() {
        return resp3;
    }

    public RespWriter ok() {
        return raw(OK);
    }

    public RespWriter status(String text) {
        return line('+', text);
    }

    /** The text begins with the error's code, such as {@code ERR}. */
    public RespWriter error(String text) {
        return line('-', text);
    }

    public RespWriter integer(long value) {
        return header(':', value);
    }

    /** The integer 1 or 0, in both protocols. */
    public RespWriter integer(boolean value) {
        return integer(value ? 1 : 0);
    }

    public RespWriter bool(boolean value) {
        return resp3 ? line('#', value ? "t" : "f") : integer(value);
    }

    public RespWriter bulk(Bytes value) {
        if (value.length() > SHORT_BYTES) {
            return header('$', value.length()).raw(value).raw(CRLF);
        }
        Chunk chunk = queue.withRoom(SHORT_FRAME_BYTES + value.length());
        int start = beginShortBulk(chunk.array, chunk.end, value.length());
        value.copyTo(chunk.array, start);
        return endLine(chunk, start + value.length());
    }

    public RespWriter bulk(ByteBuffer source, int offset, int length) {
        if (length > SHORT_BYTES) {
            header('$', length);
            queue.write(source, offset, length);
            return raw(CRLF);
        }
        Chunk chunk = queue.withRoom(SHORT_FRAME_BYTES + length);
        int start = beginShortBulk(chunk.array, chunk.end, length);
        source.get(offset, chunk.array, start, length);
        return endLine(chunk, start + length);
    }

    public RespWriter bulk(String text) {
        return bulk(Bytes.of(text));
    }

    public RespWriter bulk(long number) {
        return bulk(digitsView.point(digits, 0, Decimal.format(number, digits, 0)));
    }

    public RespWriter bulkOrNil(@Nullable Bytes value) {
        return value == null ? nil() : bulk(value);
    }

    /** A double that the caller has spelled. */
    public RespWriter floating(String spelled) {
        return resp3 ? line(',', spelled) : bulk(spelled);
    }

    public RespWriter bigNumber(String spelled) {
        return resp3 ? line('(', spelled) : bulk(spelled);
    }

    /** Text meant for people, such as {@code INFO}'s. */
    public RespWriter verbatim(String text) {
        return resp3 ? header('=', text.length() + 4L).raw(Bytes.of("txt:" + text + "\r\n")) : bulk(text);
    }

    public RespWriter nil() {
        return resp3 ? raw(NULL) : header('$', -1);
    }

    public RespWriter nilArray() {
        return resp3 ? raw(NULL) : header('*', -1);
    }

    public RespWriter array(long size) {
        return header('*', size);
    }

    public RespWriter map(long pairs) {
        return resp3 ? header('%', pairs) : array(2 * pairs);
    }

    public RespWriter set(long size) {
        return header(resp3 ? '~' : '*', size);
    }

    public RespWriter push(long size) {
        return header(resp3 ? '>' : '*', size);
    }

    /** RESP3 only. */
    public RespWriter attributes(long pairs) {
        return header('|', pairs);
    }

    public RespWriter request(Request request) {
        array(request.size());
        for (int i = 0; i < request.size(); i++) {
            bulk(request.get(i));
        }
        return this;
    }

    /** Bytes that are RESP already. */
    public RespWriter raw(Bytes encoded) {
        queue.write(encoded);
        return this;
    }

    /** Writes a bulk string whose length is known only once the writer has put it into the sink. */
    public RespWriter bulkFrom(Consumer<ByteSink> writer) {
        Chunk gap = queue.leaveGap(MAX_HEADER_BYTES);
        long before = queue.size();
        writer.accept(queue);
        writeHeader(gap, '$', queue.size() - before);
        return raw(CRLF);
    }

    /** Leaves room for a header whose size is known only once the elements are written. */
    public DeferredHeader deferHeader() {
        return new DeferredHeader(queue.leaveGap(SHORT_FRAME_BYTES + Decimal.MAX_LENGTH));
    }

    /** A header still to be filled in, before the queue is next drained. */
    public final class DeferredHeader {
        private final Chunk gap;

        private DeferredHeader(Chunk gap) {
            this.gap = gap;
        }

        public void array(long size) {
            writeHeader(gap, '*', size);
        }

        public void map(long pairs) {
            writeHeader(gap, resp3 ? '%' : '*', resp3 ? pairs : 2 * pairs);
        }

        /** Fills it with a whole bulk string instead: the digits of an unsigned number. */
        public void cursor(long unsigned) {
            Bytes text = Bytes.of(Long.toUnsignedString(unsigned));
            int start = beginShortBulk(gap.array, 0, text.length());
            text.copyTo(gap.array, start);
            endLine(gap, start + text.length());
        }

        public void set(long size) {
            writeHeader(gap, resp3 ? '~' : '*', size);
        }
    }

    private RespWriter header(char type, long number) {
        writeHeader(queue.withRoom(MAX_HEADER_BYTES), type, number);
        return this;
    }

    /** Returns where the value goes. */
    private static int beginShortBulk(byte[] target, int start, int length) {
        int at = start;
        target[at++] = '$';
        if (length >= 100) {
            target[at++] = (byte) ('0' + length / 100);
        }
        if (length >= 10) {
            target[at++] = (byte) ('0' + length / 10 % 10);
        }
        target[at++] = (byte) ('0' + length % 10);
        target[at++] = '\r';
        target[at++] = '\n';
        return at;
    }

    private void writeHeader(Chunk chunk, char type, long number) {
        chunk.array[chunk.end] = (byte) type;
        endLine(chunk, Decimal.format(number, chunk.array, chunk.end + 1));
    }

    private RespWriter endLine(Chunk chunk, int at) {
        chunk.array[at] = '\r';
        chunk.array[at + 1] = '\n';
        queue.extend(chunk, at + 2);
        return this;
    }

    /** A line break in the text, which may be a user's, would start a reply of its own. */
    private RespWriter line(char type, String text) {
        String clean = text.replace('\r', ' ').replace('\n', ' ');
        if (clean.length() > SHORT_BYTES) {
            return raw(Bytes.of(type + clean + "\r\n"));
        }
        Chunk chunk = queue.withRoom(1 + clean.length() + CRLF.length());
        chunk.array[chunk.end] = (byte) type;
        for (int i = 0; i < clean.length(); i++) {
            char next = clean.charAt(i);
            chunk.array[chunk.end + 1 + i] = (byte) (next > 0xFF ? '?' : next);
        }
        return endLine(chunk, chunk.end + 1 + clean.length());
    }
}
