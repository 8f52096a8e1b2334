package io.baton.protocol.resp;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Cuts a byte stream, split anywhere, into RESP2 replies. It keeps a copy of what it is fed. */
public final class ReplyDecoder {
    private static final int MAX_DEPTH = 8;

    private record OpenArray(long size, List<Reply> elements) {}

    private final InputBuffer input = new InputBuffer();
    private final ArrayDeque<OpenArray> open = new ArrayDeque<>();
    private final int maxReplyBytes;
    private long replyBytes;

    public ReplyDecoder(int maxReplyBytes) {
        this.maxReplyBytes = maxReplyBytes;
    }

    public void feed(Bytes data) {
        input.feed(data);
        input.detach(InputBuffer.IDLE_CAPACITY);
    }

    /**
     * Returns the next whole reply, or null if more input is needed. Skips the bare newlines that a master sends to
     * keep a link alive.
     *
     * @throws ProtocolException if the input is malformed or the reply too large
     */
    public @Nullable Reply next() {
        while (true) {
            while (input.available() > 0 && input.array[input.start] == '\n') {
                input.start++;
            }
            int before = input.start;
            Reply element = nextElement();
            if (input.start == before) {
                requireWithinLimit(input.available());
                return null;
            }
            replyBytes += input.start - before;
            requireWithinLimit(0);
            Reply whole = element == null ? null : closeArrays(element);
            if (whole != null) {
                replyBytes = 0;
                return whole;
            }
        }
    }

    /** Hands over the bytes after the last whole reply, for a link that goes on in another format. */
    public Bytes takeRemainder() {
        return input.takeRemainder();
    }

    /** Consumes one element if it has arrived. An array's header is consumed without giving an element. */
    private @Nullable Reply nextElement() {
        int lineEnd = input.indexOf('\r', input.start);
        if (lineEnd < 0 || lineEnd + 1 == input.end) {
            return null;
        }
        byte type = input.array[input.start];
        if ("+-:$*".indexOf(type) < 0) {
            throw new ProtocolException("a reply begins with " + Words.quote(Bytes.wrap(new byte[] {type})));
        }
        Bytes line = Bytes.wrap(input.array, input.start + 1, lineEnd - input.start - 1);
        int next = skipLineEnd(lineEnd);
        if (type == '$' && integer(line) >= 0) {
            return bulk(next, integer(line));
        }
        input.start = next;
        return switch (type) {
            case '+' -> new Reply.Status(line.toString());
            case '-' -> new Reply.Failure(line.toString());
            case ':' -> new Reply.Numeric(integer(line));
            case '*' -> openArray(integer(line));
            default -> new Reply.Nil();
        };
    }

    private @Nullable Reply bulk(int from, long length) {
        requireWithinLimit(length);
        if (input.end - from < length + 2) {
            return null;
        }
        input.start = skipLineEnd(from + (int) length);
        return new Reply.Bulk(Bytes.wrap(input.array, from, (int) length).toString());
    }

    private int skipLineEnd(int at) {
        if (input.array[at] != '\r' || input.array[at + 1] != '\n') {
            throw new ProtocolException("a reply does not end in CRLF");
        }
        return at + 2;
    }

    private @Nullable Reply openArray(long size) {
        if (size <= 0) {
            return size < 0 ? new Reply.Nil() : new Reply.Array(List.of());
        }
        if (open.size() == MAX_DEPTH) {
            throw new ProtocolException("a reply is nested too deeply");
        }
        open.push(new OpenArray(size, new ArrayList<>()));
        return null;
    }

    private @Nullable Reply closeArrays(Reply element) {
        Reply finished = element;
        while (!open.isEmpty()) {
            OpenArray array = open.element();
            array.elements().add(finished);
            if (array.elements().size() < array.size()) {
                return null;
            }
            finished = new Reply.Array(List.copyOf(open.pop().elements()));
        }
        return finished;
    }

    private void requireWithinLimit(long moreBytes) {
        if (moreBytes > maxReplyBytes - replyBytes) {
            throw new ProtocolException("a reply is larger than " + maxReplyBytes + " bytes");
        }
    }

    private static long integer(Bytes line) {
        if (!Decimal.isInteger(line)) {
            throw new ProtocolException("invalid integer in a reply");
        }
        return Decimal.parse(line);
    }
}
