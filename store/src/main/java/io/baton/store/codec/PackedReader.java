package io.baton.store.codec;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import org.jspecify.annotations.Nullable;

/** Reads the elements of one of Redis's packed containers, and checks it on the way. */
public abstract sealed class PackedReader {
    static final int END = 0xFF;
    private static final int UNKNOWN_COUNT = 0xFFFF;

    private final Bytes blob;
    private final String kind;
    int at;

    private PackedReader(Bytes blob, String kind) {
        this.blob = blob;
        this.kind = kind;
    }

    public static PackedReader listpack(Bytes blob) throws RdbException {
        return new Listpack(blob);
    }

    public static PackedReader ziplist(Bytes blob) throws RdbException {
        return new Ziplist(blob);
    }

    public static PackedReader zipmap(Bytes blob) throws RdbException {
        return new Zipmap(blob);
    }

    public static PackedReader intset(Bytes blob) throws RdbException {
        return new Intset(blob);
    }

    /** The next element, good for as long as the container is; null after the last. */
    public abstract @Nullable Bytes next() throws RdbException;

    public Bytes nextRequired() throws RdbException {
        Bytes element = next();
        if (element == null) {
            throw corrupt();
        }
        return element;
    }

    public long nextInteger() throws RdbException {
        Bytes element = nextRequired();
        check(Decimal.isInteger(element));
        return Decimal.parse(element);
    }

    public final void check(boolean condition) throws RdbException {
        if (!condition) {
            throw corrupt();
        }
    }

    final int size() {
        return blob.length();
    }

    final int takeByte() throws RdbException {
        check(at < size());
        return blob.at(at++) & 0xFF;
    }

    final long takeUnsigned(int bytes) throws RdbException {
        long value = 0;
        for (int i = 0; i < bytes; i++) {
            value |= (long) takeByte() << (8 * i);
        }
        return value;
    }

    final Bytes takeInteger(int bytes) throws RdbException {
        return signed(takeUnsigned(bytes), 8 * bytes);
    }

    final Bytes take(long length) throws RdbException {
        check(length <= size() - at);
        at += (int) length;
        return blob.slice(at - (int) length, at);
    }

    static Bytes signed(long value, int bits) {
        return Bytes.of(value << (Long.SIZE - bits) >> (Long.SIZE - bits));
    }

    private RdbException corrupt() {
        return new RdbException("a packed value (" + kind + ") is corrupt");
    }

    private static final class Listpack extends PackedReader {
        private final long declared;
        private long seen;

        Listpack(Bytes blob) throws RdbException {
            super(blob, "listpack");
            check(takeUnsigned(4) == size());
            declared = takeUnsigned(2);
        }

        @Override
        public @Nullable Bytes next() throws RdbException {
            int start = at;
            int first = takeByte();
            if (first == END) {
                check(at == size() && (declared == seen || declared == UNKNOWN_COUNT));
                return null;
            }
            Bytes element = element(first);
            int length = at - start;
            long backLength = 0;
            for (int i = ListpackSize.backLength(length); i > 0; i--) {
                backLength = backLength << 7 | (takeByte() & 0x7F);
            }
            check(backLength == length);
            seen++;
            return element;
        }

        private Bytes element(int first) throws RdbException {
            if (first < 0xC0) {
                return first < 0x80 ? Bytes.of(first) : take(first & 0x3F);
            }
            if (first < 0xF0) {
                return first < 0xE0
                        ? signed((first & 0x1F) << 8 | takeByte(), 13)
                        : take((first & 0x0F) << 8 | takeByte());
            }
            check(first <= 0xF4);
            return first == 0xF0 ? take(takeUnsigned(4)) : takeInteger(first == 0xF4 ? 8 : first - 0xF1 + 2);
        }
    }

    private static final class Ziplist extends PackedReader {
        private static final int LONG_PREVIOUS_LENGTH = 0xFE;

        private final long lastStart;
        private final long declared;
        private long seen;
        private int previousStart;

        Ziplist(Bytes blob) throws RdbException {
            super(blob, "ziplist");
            check(takeUnsigned(4) == size());
            lastStart = takeUnsigned(4);
            declared = takeUnsigned(2);
            previousStart = at;
        }

        @Override
        public @Nullable Bytes next() throws RdbException {
            int start = at;
            int first = takeByte();
            if (first == END) {
                check(at == size() && lastStart == previousStart && (declared == seen || declared == UNKNOWN_COUNT));
                return null;
            }
            check((first == LONG_PREVIOUS_LENGTH ? takeUnsigned(4) : first) == start - previousStart);
            previousStart = start;
            seen++;
            return element(takeByte());
        }

        private Bytes element(int first) throws RdbException {
            if (first < 0x80) {
                return take(first < 0x40 ? first : (first & 0x3F) << 8 | takeByte());
            }
            if (first < 0xC0) {
                return take(Integer.toUnsignedLong(Integer.reverseBytes((int) takeUnsigned(4))));
            }
            return switch (first) {
                case 0xFE -> takeInteger(1);
                case 0xC0 -> takeInteger(2);
                case 0xF0 -> takeInteger(3);
                case 0xD0 -> takeInteger(4);
                case 0xE0 -> takeInteger(8);
                default -> {
                    check(first > 0xF0 && first < 0xFE);
                    yield Bytes.of(first - 0xF1L);
                }
            };
        }
    }

    private static final class Zipmap extends PackedReader {
        private static final int LONG_LENGTH = 254;

        private final int declaredPairs;
        private long seen;

        Zipmap(Bytes blob) throws RdbException {
            super(blob, "zipmap");
            declaredPairs = takeByte();
        }

        @Override
        public @Nullable Bytes next() throws RdbException {
            int first = takeByte();
            if (first == END) {
                check(at == size() && (declaredPairs >= LONG_LENGTH || 2L * declaredPairs == seen));
                return null;
            }
            long length = first == LONG_LENGTH ? takeUnsigned(4) : first;
            int padding = seen++ % 2 == 1 ? takeByte() : 0;
            Bytes element = take(length);
            take(padding);
            return element;
        }
    }

    private static final class Intset extends PackedReader {
        private final int width;

        Intset(Bytes blob) throws RdbException {
            super(blob, "intset");
            width = (int) takeUnsigned(4);
            check(width == 2 || width == 4 || width == 8);
            check(takeUnsigned(4) * width == size() - at);
        }

        @Override
        public @Nullable Bytes next() throws RdbException {
            return at == size() ? null : takeInteger(width);
        }
    }
}
