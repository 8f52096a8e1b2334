package io.baton.store.keyspace;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.resp.RespWriter;
import java.nio.ByteBuffer;
import java.util.Objects;

/** The string that an {@link Entry} holds. */
public final class StringValue {
    private static final int MAX_EMBEDDED_LENGTH = 44;
    private static final byte[] ZEROS = new byte[8 * 1024];

    private final Entry entry;
    private final Scratch scratch = new Scratch();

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

    /** Like {@link #view}, but writable, and first padded with zeros to at least this length. */
    public ByteBuffer edit(int minLength) {
        entry.announceChange();
        Nodes nodes = entry.nodes();
        int length = length();
        int newLength = Math.max(length, minLength);
        if (!isBlob()) {
            store(bytes(), Encoding.BLOB, entry.expiresAt());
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

    /** Replaces the bytes and keeps the expiry time. */
    public void set(Bytes value) {
        store(value, Encoding.INLINE_STRING, entry.expiresAt());
    }

    /** Like {@link #set}, for a value that is not to be reported as an integer even if it spells one. */
    public void setText(Bytes value) {
        store(value, Encoding.INLINE_TEXT, entry.expiresAt());
    }

    /** What {@code OBJECT ENCODING} says. */
    public String encodingLabel() {
        if (isBlob() || length() > MAX_EMBEDDED_LENGTH) {
            return Encoding.BLOB.label();
        }
        return entry.encoding() == Encoding.INLINE_STRING && Decimal.isInteger(bytes())
                ? "int"
                : entry.encoding().label();
    }

    static boolean fitsInline(Bytes value) {
        return value.length() <= Entries.MAX_PAYLOAD_BYTES;
    }

    /** Makes the entry this string, whatever it held. */
    void store(Bytes value, Encoding wanted, long expiresAt) {
        if (wanted != Encoding.BLOB && fitsInline(value)) {
            entry.reshape(wanted, value.length(), expiresAt);
        } else {
            long blob = entry.nodes().create(0, value.length());
            entry.nodes().resize(blob, 0, value.length());
            entry.reshape(Encoding.BLOB, Encoding.BLOB.payloadBytes(), expiresAt);
            setBlob(blob);
        }
        fill(value);
    }

    void fill(Bytes value) {
        buffer().put(start(), value.array(), value.offset(), value.length());
    }

    private boolean isBlob() {
        return entry.encoding() == Encoding.BLOB;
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
        return isBlob() ? Nodes.body(blob()) : entry.entries().payloadStart(entry.address());
    }
}
