package io.baton.protocol.resp;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a byte stream, split anywhere, into requests. Call {@link #feed}, then {@link #next} as often as wanted, then
 * {@link #detach} before the fed bytes' owner takes them back.
 */
public final class RequestDecoder {
    private static final int MAX_LINE_LENGTH = 64 * 1024;
    private static final int MAX_UNAUTHENTICATED_WORDS = 10;
    private static final int MAX_UNAUTHENTICATED_WORD_LENGTH = 16 * 1024;
    private static final int MAX_OFFSET_MARKS = 256;
    private static final int BUSY_CAPACITY = 256 * 1024;

    private final InputBuffer input = new InputBuffer();
    private final Request request = new Request();
    private final Bytes wire = new Bytes();
    private final RequestOffsets ownOffsets = new RequestOffsets();
    private RequestOffsets offsets = ownOffsets;
    private long maxWordLength = Integer.MAX_VALUE;
    private boolean authenticated = true;

    // Progress within a request that has not arrived whole, so that no byte is parsed twice.
    private int parsed;
    private int wordsLeft;
    private int wordLength = -1;

    public void limit(long maxWordBytes, boolean isAuthenticated) {
        maxWordLength = maxWordBytes;
        authenticated = isAuthenticated;
    }

    public void feed(Bytes data) {
        dropOffsets();
        input.feed(data);
    }

    /** Feeds data whose offsets are known already, so that it is not parsed again. */
    public void feed(Bytes data, RequestOffsets scanned) {
        boolean beginsWithRequest = input.available() == 0;
        feed(data);
        offsets = beginsWithRequest ? scanned : offsets;
    }

    /** Whether several requests are waiting, and {@link #preview} has shown none of them. */
    public boolean hasUnseenRequests() {
        return hasOffsetsOfNext() && offsets.hasUnseen();
    }

    /** Lends the first argument of each of the next few requests, which is mostly a key. */
    public void preview(Consumer<Bytes> firstArguments) {
        offsets.preview(input.start, firstArguments);
    }

    /**
     * Returns the next whole request, or null if more input is needed. A blank line gives a request of no words.
     *
     * @throws ProtocolException if the input is malformed
     */
    public @Nullable Request next() {
        if (input.available() == 0) {
            return null;
        }
        if (hasOffsetsOfNext()) {
            parsed = offsets.takeNext(request, input.start);
        } else if (!(input.array[input.start] == '*' ? parseArray() : parseInline())) {
            return null;
        }
        wire.point(input.array, input.start, parsed);
        input.start += parsed;
        parsed = 0;
        return request;
    }

    /** The last request, byte for byte as it arrived; borrowed like the request. */
    public Bytes wireBytes() {
        return wire;
    }

    /** Copies what is still needed of the fed bytes. The last request is no longer valid afterwards. */
    public void detach() {
        detach(BUSY_CAPACITY);
    }

    /** Also lets go of the buffer that is kept for a connection whose requests do not arrive in one piece. */
    public void shrink() {
        detach(InputBuffer.IDLE_CAPACITY);
    }

    private void detach(int keptCapacity) {
        dropOffsets();
        if (input.detach(keptCapacity)) {
            request.forgetSource();
            wire.point(input.array, 0, 0);
        }
    }

    /** Hands over the bytes after the last request, for a link that goes on under another reader. */
    public Bytes takeRemainder() {
        dropOffsets();
        return input.takeRemainder();
    }

    /** Bytes fed that are not part of a returned request. */
    public int bufferedBytes() {
        return input.available();
    }

    public int bufferCapacity() {
        return input.capacity();
    }

    /** The scan checks no limits, so its offsets are used only where no limit can be broken. */
    private boolean hasOffsetsOfNext() {
        if (parsed > 0 || !authenticated || maxWordLength < RequestOffsets.MAX_WORD_LENGTH) {
            dropOffsets();
        } else if (!offsets.hasNext() && input.available() > 0) {
            offsets = ownOffsets;
            offsets.scan(input.array, input.start, input.end, MAX_OFFSET_MARKS);
        }
        return offsets.hasNext();
    }

    private void dropOffsets() {
        offsets = ownOffsets;
        offsets.clear();
    }

    private boolean parseArray() {
        if (parsed == 0 && !parseWordCount()) {
            return false;
        }
        while (wordsLeft > 0) {
            if (wordLength < 0 && !parseWordLength()) {
                return false;
            }
            if (input.available() - parsed < wordLength + 2L) {
                return false;
            }
            request.add(parsed, wordLength);
            parsed += wordLength + 2;
            wordLength = -1;
            wordsLeft--;
        }
        request.locate(input.array, input.start);
        return true;
    }

    private boolean parseWordCount() {
        int lineEnd = findLineEnd("too big mbulk count string");
        if (lineEnd < 0) {
            return false;
        }
        long count = Decimal.parse(input.array, input.start + 1, lineEnd);
        if (count == Decimal.INVALID || count > Integer.MAX_VALUE) {
            throw new ProtocolException("invalid multibulk length");
        }
        if (!authenticated && count > MAX_UNAUTHENTICATED_WORDS) {
            throw new ProtocolException("unauthenticated multibulk length");
        }
        request.clear();
        wordsLeft = (int) Math.max(0, count);
        parsed = lineEnd + 2 - input.start;
        return true;
    }

    private boolean parseWordLength() {
        int lineEnd = findLineEnd("too big bulk count string");
        if (lineEnd < 0) {
            return false;
        }
        int at = input.start + parsed;
        if (input.array[at] != '$') {
            throw new ProtocolException("expected '$', got '" + (char) (input.array[at] & 0xFF) + "'");
        }
        long length = Decimal.parse(input.array, at + 1, lineEnd);
        if (length < 0 || length > maxWordLength || length > Integer.MAX_VALUE) {
            throw new ProtocolException("invalid bulk length");
        }
        if (!authenticated && length > MAX_UNAUTHENTICATED_WORD_LENGTH) {
            throw new ProtocolException("unauthenticated bulk length");
        }
        wordLength = (int) length;
        parsed = lineEnd + 2 - input.start;
        return true;
    }

    /** The position of the next CR, once the byte after it has arrived too; until then -1. */
    private int findLineEnd(String tooLong) {
        int lineEnd = input.indexOf('\r', input.start + parsed);
        if (lineEnd < 0 && input.available() - parsed > MAX_LINE_LENGTH) {
            throw new ProtocolException(tooLong);
        }
        return lineEnd + 1 < input.end ? lineEnd : -1;
    }

    private boolean parseInline() {
        int lineEnd = input.indexOf('\n', input.start + parsed);
        if (lineEnd < 0) {
            parsed = input.available();
            if (parsed > MAX_LINE_LENGTH) {
                throw new ProtocolException("too big inline request");
            }
            return false;
        }
        List<Bytes> words = Words.split(Bytes.wrap(input.array, input.start, lineEnd - input.start));
        if (words == null) {
            throw new ProtocolException("unbalanced quotes in request");
        }
        request.fill(words);
        parsed = lineEnd + 1 - input.start;
        return true;
    }
}
