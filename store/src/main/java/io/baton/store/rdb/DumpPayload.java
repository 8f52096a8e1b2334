package io.baton.store.rdb;

import io.baton.protocol.Bytes;
import io.baton.store.codec.Compressor;
import io.baton.store.codec.Crc64;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.codec.RdbDialect;
import io.baton.store.codec.RdbEncoder;
import io.baton.store.codec.RdbException;
import io.baton.store.codec.RdbInput;
import io.baton.store.codec.UnsavedPart;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One value as {@code DUMP} gives it: its type and contents, the format's version, and a checksum. */
public final class DumpPayload {
    private static final int FOOTER_BYTES = Short.BYTES + Long.BYTES;

    private final Compressor compressor = new Compressor();

    /** Writes the payload a piece at a time, and returns its length. */
    public long write(Entry entry, boolean compresses, RdbDialect dialect, Consumer<Bytes> sink) {
        int version = RdbFormat.version(entry.type().needsNewerFormat(entry), dialect);
        var encoder = new RdbEncoder(compresses, true, compressor);
        var buffer = new RdbBuffer().putByte(entry.type().rdbCodeOf(entry, dialect));
        long length = Long.BYTES;
        try {
            UnsavedPart rest = entry.type().save(entry, buffer, dialect);
            boolean more = true;
            while (more) {
                more = rest != null && rest.writeSome(buffer);
                if (!more || buffer.isFull()) {
                    Bytes piece = encoder.encode(
                            more ? buffer : buffer.putByte(version).putByte(0));
                    length += piece.length();
                    sink.accept(piece);
                    buffer.clear();
                }
            }
        } finally {
            buffer.clear();
        }
        sink.accept(encoder.trailer());
        return length;
    }

    /** The sources of function libraries, as {@code FUNCTION DUMP} gives them. */
    public Bytes ofLibraries(List<Bytes> sources, boolean compresses) {
        var buffer = new RdbBuffer();
        sources.forEach(source -> buffer.putByte(RdbFormat.FUNCTION).putString(source));
        var encoder = new RdbEncoder(compresses, true, compressor);
        RdbBuffer payload = new RdbBuffer()
                .putRaw(encoder.encode(buffer.putByte(RdbFormat.PLAIN_VERSION).putByte(0)))
                .putRaw(encoder.trailer());
        buffer.clear();
        return payload.take();
    }

    /** Reads an intact payload of {@link #ofLibraries}. Returns null if it holds anything else. */
    public static @Nullable List<Bytes> readLibraries(Bytes payload) throws IOException {
        int length = payload.length() - FOOTER_BYTES;
        List<Bytes> sources = new ArrayList<>();
        try (var input = new RdbInput(payload.slice(0, length))) {
            while (input.offset() < length) {
                if (input.readByte() != RdbFormat.FUNCTION) {
                    return null;
                }
                sources.add(input.readString().copy());
            }
        }
        return sources;
    }

    /** Whether the checksum is right. Any version may hold what Baton reads. */
    public static boolean isIntact(Bytes payload) {
        if (payload.length() < FOOTER_BYTES) {
            return false;
        }
        return footerOf(payload).getLong(Short.BYTES)
                == Crc64.update(0, payload.slice(0, payload.length() - Long.BYTES));
    }

    /** Whether an intact payload is of a version that every Redis since 7.0 and every Valkey reads. */
    public static boolean isPlain(Bytes payload) {
        return versionOf(payload) <= RdbFormat.PLAIN_VERSION;
    }

    /** Reads an intact payload into a draft. */
    public static Entry read(Bytes payload, Keyspace keyspace) throws IOException {
        try (var input = new RdbInput(payload.slice(0, payload.length() - FOOTER_BYTES))) {
            int version = versionOf(payload);
            input.setDialect(version >= RdbFormat.FIRST_VALKEY_VERSION ? RdbDialect.VALKEY : RdbDialect.REDIS);
            Entry draft = ValueReader.read(input.readByte(), version, input, keyspace);
            if (draft == null) {
                throw new RdbException("a collection has no elements");
            }
            return draft;
        }
    }

    private static int versionOf(Bytes payload) {
        return Short.toUnsignedInt(footerOf(payload).getShort());
    }

    private static ByteBuffer footerOf(Bytes payload) {
        return payload.slice(payload.length() - FOOTER_BYTES, payload.length())
                .asBuffer()
                .order(ByteOrder.LITTLE_ENDIAN);
    }
}
