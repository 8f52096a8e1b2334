package io.baton.store.keyspace;

import io.baton.protocol.ByteSink;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.resp.RespWriter;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;

/** The string that an {@link Entry} holds. */
public final class StringValue {
    /** Bytes in the key's own block. A new string starts with this. */
    public static final Encoding INLINE = Encoding.inline("embstr");

    /** The same, but never reported as an integer. */
    private static final Encoding INLINE_TEXT = Encoding.inline("embstr");

    /** A block of its own, for a string that is long or is edited in place. */
    private static final Encoding BLOB = Encoding.of("raw", 1, 0);

    public static final List<Encoding> ENCODINGS = List.of(INLINE, INLINE_TEXT, BLOB);

    static final int INLINE_NUMBER = ENCODINGS.indexOf(INLINE);
    private static final int BLOB_NUMBER = ENCODINGS.indexOf(BLOB);

    private static final int MAX_EMBEDDED_LENGTH = 44;
    private static final int TRUST = 32;
    private static final byte[] ZEROS = new byte[8 * 1024];

    private final Entry entry;
    private final ScratchBuffer scratch = new ScratchBuffer();

    StringValue(Entry entry) {
        this.entry = entry;
    }

    public Entry entry() {
        return entry;
    }

    public int length() {
        return isBlob() ? entry.nodes().bodyLength(blob()) : entry.entries().payloadLength(entry.address());
    }

    /** A copy, borrowed until this handle is read again. */
    public Bytes bytes() {
        return bytes(0, length());
    }

    public Bytes bytes(int from, int count) {
        Objects.checkFromIndexSize(from, count, length());
        return scratch.copyOf(buffer(), start() + from, count);
    }

    public void writeTo(RespWriter reply) {
        reply.bulk(buffer(), start(), length());
    }

    public void writeTo(RespWriter reply, int from, int count) {
        Objects.checkFromIndexSize(from, count, length());
        reply.bulk(buffer(), start() + from, count);
    }

    /** The bytes where they lie, big-endian. It must not be used after the next change to the key, or the command. */
    public ByteBuffer view() {
        return buffer().slice(start(), length()).asReadOnlyBuffer();
    }

    /** About the size of the new block that {@link #edit} needs for this length, or zero if it needs none. */
    public int bytesToGrowTo(int minLength) {
        return minLength <= (isBlob() ? entry.nodes().room(blob()) : length()) ? 0 : minLength;
    }

    /** Like {@link #view}, but writable, and first padded with zeros to at least this length. */
    public ByteBuffer edit(int minLength) {
        entry.announceChange();
        TreeNodes nodes = entry.nodes();
        int length = length();
        int newLength = Math.max(length, minLength);
        if (!isBlob()) {
            store(bytes(), BLOB, entry.expiresAt());
        }
        setBlob(nodes.unshare(blob()));
        if (newLength > nodes.room(blob())) {
            // Room to spare keeps repeated appends linear.
            setBlob(nodes.withRoom(blob(), newLength + (length == 0 ? 0 : Math.min(newLength, 1 << 30) / 8)));
        }
        for (int at = length; at < newLength; at += ZEROS.length) {
            buffer().put(start() + at, ZEROS, 0, Math.min(ZEROS.length, newLength - at));
        }
        nodes.resize(blob(), 0, newLength);
        return buffer().slice(start(), newLength);
    }

    /**
     * For an empty string: a sink that fills it with so many bytes. The length is believed only once a part of them
     * has come, because a corrupt file may state any.
     */
    public ByteSink filler(int finalLength) {
        edit(0);
        return new ByteSink() {
            @Override
            public void write(byte[] source, int offset, int count) {
                write(ByteBuffer.wrap(source), offset, count);
            }

            @Override
            public void write(ByteBuffer source, int offset, int count) {
                int length = length();
                int room = finalLength;
                while (room / TRUST >= length + count) {
                    room /= TRUST;
                }
                setBlob(entry.nodes().withRoom(blob(), room));
                buffer().put(start() + length, source, offset, count);
                entry.nodes().resize(blob(), 0, length + count);
            }
        };
    }

    /** Replaces the bytes and keeps the expiry time. */
    public void set(Bytes value) {
        store(value, INLINE, entry.expiresAt());
    }

    /** Like {@link #set}, for a value that is not to be reported as an integer even if it spells one. */
    public void setText(Bytes value) {
        store(value, INLINE_TEXT, entry.expiresAt());
    }

    /** What {@code OBJECT ENCODING} says. */
    public String encodingLabel() {
        if (isBlob() || length() > MAX_EMBEDDED_LENGTH) {
            return BLOB.label();
        }
        return isReportedAsInteger() ? "int" : entry.encoding().label();
    }

    /** Whether Redis would keep this string as a number. */
    public boolean isReportedAsInteger() {
        return entry.encoding() == INLINE && length() <= Decimal.MAX_LENGTH && Decimal.isInteger(bytes());
    }

    static boolean fitsInline(Bytes value) {
        return value.length() <= EntryBlocks.MAX_PAYLOAD_BYTES;
    }

    /** Makes the entry this string, whatever it held. */
    void store(Bytes value, Encoding wanted, long expiresAt) {
        if (wanted != BLOB && fitsInline(value)) {
            entry.reshape(wanted, value.length(), expiresAt);
        } else {
            long blob = entry.nodes().create(0, value.length());
            entry.nodes().resize(blob, 0, value.length());
            entry.reshape(BLOB, BLOB.payloadBytes(), expiresAt);
            setBlob(blob);
        }
        fill(value);
    }

    void fill(Bytes value) {
        value.copyTo(buffer(), start());
    }

    private boolean isBlob() {
        return entry.entries().encodingNumber(entry.address()) == BLOB_NUMBER;
    }

    private long blob() {
        return entry.entries().word(entry.address(), 0);
    }

    private void setBlob(long blob) {
        entry.entries().setWord(entry.address(), 0, blob);
    }

    private ByteBuffer buffer() {
        return entry.entries().buffer(isBlob() ? blob() : entry.address());
    }

    private int start() {
        return isBlob() ? TreeNodes.body(blob()) : entry.entries().payloadStart(entry.address());
    }
}
