package io.baton.protocol.resp;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.GrowingBuffer;
import io.baton.protocol.MemoryBlock;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a byte stream, split anywhere, into requests. Call {@link #feed}, then {@link #next} as often as wanted, then
 * {@link #detach} before the fed bytes' owner takes them back, and {@link #close} at the end. A large request, and
 * input that is not asked for, go into the pool's blocks instead of the heap.
 */
public final class RequestDecoder {
    private static final int MAX_LINE_LENGTH = 64 * 1024;
    private static final int MAX_UNAUTHENTICATED_WORDS = 10;
    private static final int MAX_UNAUTHENTICATED_WORD_LENGTH = 16 * 1024;
    private static final int MAX_OFFSET_MARKS = 256;
    private static final int BUSY_CAPACITY = 256 * 1024;
    /** A longer request leaves the heap, once a quarter of this has arrived. */
    private static final int MAX_HEAP_REQUEST_BYTES = 64 * 1024;

    private static final int PIECE_BYTES = 32 * 1024;

    private final MemoryBlock.Allocator allocator;
    /** What follows the input's buffer. */
    private final ByteQueue backlog;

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
    /** What is missing of the present word and its line end. */
    private long wordBytesLeft;
    /** The request's bytes that have left the input's buffer for a block. */
    private int movedBytes;

    /** A decoder that uses only the heap, for input that its owner keeps short. */
    public RequestDecoder() {
        this(new ChunkPool(), GrowthLimit.NONE);
    }

    /** Feeding and decoding throw {@link OutOfMemoryError} if the limit refuses. The decoder is of no use then. */
    public RequestDecoder(ChunkPool pool, GrowthLimit limit) {
        backlog = new ByteQueue(pool, limit);
        allocator = bytes -> {
            if (!limit.allows(bytes)) {
                throw new OutOfMemoryError("no memory for a request");
            }
            return pool.blocks().allocate(bytes);
        };
    }

    /** Input that is written here is decoded after all that was fed. It drops everything if it gets no memory. */
    public ByteQueue backlog() {
        return backlog;
    }

    public void limit(long maxWordBytes, boolean isAuthenticated) {
        maxWordLength = maxWordBytes;
        authenticated = isAuthenticated;
    }

    public void feed(Bytes data) {
        dropOffsets();
        if (backlog.size() == 0 && input.available() <= MAX_LINE_LENGTH) {
            input.feed(data);
        } else {
            backlog.write(data);
        }
        if (backlog.isDropping()) {
            throw new OutOfMemoryError("no memory for unread input");
        }
    }

    /** Feeds data whose offsets are known already, so that it is not parsed again. */
    public void feed(Bytes data, RequestOffsets scanned) {
        boolean beginsWithRequest = input.available() == 0 && backlog.size() == 0;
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
        if (wordsLeft == 0) {
            request.free();
        }
        while (input.available() == 0 || !parseRequest()) {
            if (backlog.size() == 0) {
                return null;
            }
            dropOffsets();
            backlog.drainTo(input, Math.min(backlog.size(), PIECE_BYTES));
        }
        if (movedBytes > 0) {
            wire.point(moveParsedBytes().buffer(), 0, movedBytes);
            movedBytes = 0;
        } else {
            wire.point(input.array, input.start, parsed);
            input.start += parsed;
            parsed = 0;
        }
        return request;
    }

    /** The last request, byte for byte as it arrived; borrowed like the request. */
    public Bytes wireBytes() {
        return wire;
    }

    /** Copies what is still needed of the fed bytes. The last request stays valid only if it lies off the heap. */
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
        backlog.drainTo(input, backlog.size());
        return input.takeRemainder();
    }

    /** Forgets all input and the last request, and gives their memory back. */
    public void close() {
        dropOffsets();
        backlog.clear();
        request.free();
        input.start = input.end;
        parsed = 0;
        wordsLeft = 0;
        wordBytesLeft = 0;
        movedBytes = 0;
    }

    /** Bytes fed that are not part of a returned request. */
    public long bufferedBytes() {
        return movedBytes + backlog.size() + input.available();
    }

    /** The memory that it takes. */
    public long bufferCapacity() {
        return input.capacity() + backlog.capacity() + request.offHeapBytes();
    }

    private boolean parseRequest() {
        if (hasOffsetsOfNext()) {
            parsed = offsets.takeNext(request, input.start);
            return true;
        }
        if (wordsLeft == 0 && input.array[input.start] != '*') {
            return parseInline();
        }
        if (parseArray()) {
            return true;
        }
        if (movedBytes > 0
                || (parsed + wordBytesLeft > MAX_HEAP_REQUEST_BYTES && parsed > MAX_HEAP_REQUEST_BYTES / 4)) {
            moveParsedBytes();
        }
        return false;
    }

    private GrowingBuffer moveParsedBytes() {
        GrowingBuffer moved = request.moveOffHeap(allocator, input.array, 0).bytes;
        // Short words often follow a long one.
        moved.expect((long) movedBytes + parsed + wordBytesLeft + MAX_HEAP_REQUEST_BYTES / 4);
        moved.write(input.array, input.start, parsed);
        movedBytes += parsed;
        input.start += parsed;
        parsed = 0;
        return moved;
    }

    /** The scan checks no limits, so its offsets are used only where no limit can be broken. */
    private boolean hasOffsetsOfNext() {
        if (parsed > 0 || wordsLeft > 0 || !authenticated || maxWordLength < RequestOffsets.MAX_WORD_LENGTH) {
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
        if (wordsLeft == 0 && !parseWordCount()) {
            return false;
        }
        while (wordsLeft > 0) {
            if (wordBytesLeft == 0 && !parseWordLength()) {
                return false;
            }
            int arrived = (int) Math.min(wordBytesLeft, input.available() - parsed);
            parsed += arrived;
            wordBytesLeft -= arrived;
            if (wordBytesLeft > 0) {
                return false;
            }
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
        parsed = lineEnd + 2 - input.start;
        if (movedBytes + length + parsed + 2 > GrowingBuffer.MAX_BYTES) {
            throw new ProtocolException("too big request");
        }
        request.add(movedBytes + parsed, (int) length);
        wordBytesLeft = length + 2;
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
