package io.baton.store.codec;

import static java.util.Objects.requireNonNull;

import io.baton.platform.OffHeapBlock;
import io.baton.protocol.ByteSink;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.GrowingBuffer;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads a dump's lengths and strings, and keeps its checksum. It allocates only for bytes that have arrived. */
public final class RdbInput implements AutoCloseable {
    private static final int BUFFER_BYTES = 64 * 1024;
    private static final int MAX_STRING_BYTES = Integer.MAX_VALUE - (1 << 28);
    /** Three bytes of LZF give 264 at most. */
    private static final int MAX_EXPANSION = 88;
    /** A longer string is kept off the heap. */
    private static final int MAX_HEAP_STRING_BYTES = 256 * 1024;

    /** The final place of a long string. */
    public interface LongStringTarget {
        ByteSink open(int length) throws IOException;
    }

    /** Where a string is read to; good until the next string is read there. */
    public static final class StringSlot {
        private final Bytes view = new Bytes();
        private byte[] array = new byte[Decimal.MAX_LENGTH];
        private final GrowingBuffer large = new GrowingBuffer(OffHeapBlock::new);

        private byte[] withRoom(int length, int kept) {
            if (array.length < length || (array.length > BUFFER_BYTES && length < array.length / 4 && kept == 0)) {
                byte[] resized = new byte[Math.max(length, 256)];
                System.arraycopy(array, 0, resized, 0, kept);
                array = resized;
            }
            return array;
        }
    }

    private final InputStream source;
    private final byte[] buffer;
    /** What is still to be read of bytes that were given off the heap. */
    private final ByteBuffer unread;

    private final Set<StringSlot> largeSlots = new HashSet<>();
    private final StringSlot packed = new StringSlot();
    private final StringSlot firstSlot = new StringSlot();
    private final StringSlot secondSlot = new StringSlot();
    private int position;
    private int limit;
    private int summedUpTo;
    private long consumedBefore;
    private long checksum;
    private RdbDialect dialect = RdbDialect.REDIS;

    public RdbInput(InputStream source) {
        this.source = source;
        buffer = new byte[BUFFER_BYTES];
        unread = ByteBuffer.allocate(0);
    }

    public RdbInput(Bytes all) {
        source = InputStream.nullInputStream();
        if (all.isOffHeap()) {
            buffer = new byte[BUFFER_BYTES];
            unread = all.asBuffer();
            return;
        }
        buffer = all.array();
        unread = ByteBuffer.allocate(0);
        position = all.offset();
        limit = position + all.length();
        summedUpTo = limit;
        consumedBefore = -position;
    }

    /** Gives back the memory of the long strings that were read. Reading may go on. */
    public void freeLongStrings() {
        if (!largeSlots.isEmpty()) {
            largeSlots.forEach(slot -> slot.large.clear());
            largeSlots.clear();
        }
    }

    public RdbDialect dialect() {
        return dialect;
    }

    /** For whoever has read the version. */
    public void setDialect(RdbDialect ofVersion) {
        dialect = ofVersion;
    }

    @Override
    public void close() {
        freeLongStrings();
    }

    /** The number of bytes consumed. */
    public long offset() {
        return consumedBefore + position;
    }

    /** Of the bytes consumed. */
    public long checksum() {
        if (position > summedUpTo) {
            checksum = Crc64.update(checksum, buffer, summedUpTo, position - summedUpTo);
            summedUpTo = position;
        }
        return checksum;
    }

    public int readByte() throws IOException {
        if (position == limit) {
            refill();
        }
        return buffer[position++] & 0xFF;
    }

    /** Little-endian and signed. */
    public long readInteger(int bytes) throws IOException {
        long value = 0;
        for (int i = 0; i < bytes; i++) {
            value |= (long) readByte() << (8 * i);
        }
        int spare = Long.SIZE - 8 * bytes;
        return value << spare >> spare;
    }

    /** Unsigned. */
    public long readLength() throws IOException {
        return readLength(readByte());
    }

    /** A length that counts something. */
    public long readCount() throws IOException {
        long count = readLength();
        RdbException.require(count >= 0, "a count is impossibly large");
        return count;
    }

    /** The bytes are borrowed until this is called again. */
    public Bytes readString() throws IOException {
        return readString(firstSlot);
    }

    /** Like {@link #readString()}, but leaves that one's result intact, as for the value that follows a field. */
    public Bytes readSecondString() throws IOException {
        return readString(secondSlot);
    }

    /** Like {@link #readSecondString}, for so many bytes that have no length before them. */
    public Bytes readSecondRaw(long length) throws IOException {
        return readRaw(length, secondSlot);
    }

    public Bytes readString(StringSlot slot) throws IOException {
        return requireNonNull(readString(slot, null));
    }

    /** Like {@link #readString()}, but a long string goes straight into the target, and the result is null. */
    public @Nullable Bytes readStringUnlessLong(LongStringTarget target) throws IOException {
        return readString(firstSlot, target);
    }

    public Bytes readRaw(long declaredLength, StringSlot slot) throws IOException {
        int length = checkedLength(declaredLength);
        if (length > MAX_HEAP_STRING_BYTES) {
            transfer(length, openLarge(slot, length));
            return slot.large.contents();
        }
        int done = 0;
        while (done < length) {
            if (position == limit) {
                refill();
            }
            int count = Math.min(length - done, limit - position);
            int wanted =
                    slot.array.length >= done + count && done > 0 ? 0 : (int) Math.min(length, 2L * (done + count));
            System.arraycopy(buffer, position, slot.withRoom(wanted, done), done, count);
            position += count;
            done += count;
        }
        return slot.view.point(slot.array, 0, length);
    }

    private @Nullable Bytes readString(StringSlot slot, @Nullable LongStringTarget target) throws IOException {
        int first = readByte();
        if (first >= LengthCodes.INTEGER_8_BITS && first <= LengthCodes.INTEGER_32_BITS) {
            long value = readInteger(1 << (first - LengthCodes.INTEGER_8_BITS));
            return slot.view.point(slot.array, 0, Decimal.format(value, slot.array, 0));
        }
        if (first == LengthCodes.COMPRESSED) {
            return readCompressed(slot, target);
        }
        int length = checkedLength(readLength(first));
        if (target == null || length <= MAX_HEAP_STRING_BYTES) {
            return readRaw(length, slot);
        }
        transfer(length, target.open(length));
        return null;
    }

    private @Nullable Bytes readCompressed(StringSlot slot, @Nullable LongStringTarget target) throws IOException {
        int packedLength = checkedLength(readLength());
        int length = checkedLength(readLength());
        RdbException.require(
                length > 0 && length <= (long) MAX_EXPANSION * packedLength && packedLength <= 2L * length,
                "a compressed string has an impossible length");
        if (length <= MAX_HEAP_STRING_BYTES) {
            Bytes input = readRaw(packedLength, packed);
            Decompressor.expand(input, slot.withRoom(length, 0), length);
            return slot.view.point(slot.array, 0, length);
        }
        Decompressor.expand(this, packedLength, target == null ? openLarge(slot, length) : target.open(length), length);
        return target == null ? slot.large.contents() : null;
    }

    private ByteSink openLarge(StringSlot slot, int length) {
        largeSlots.add(slot);
        slot.large.clear();
        slot.large.expect(length);
        return slot.large;
    }

    private void transfer(int length, ByteSink sink) throws IOException {
        int left = length;
        while (left > 0) {
            if (position == limit) {
                refill();
            }
            int count = Math.min(left, limit - position);
            sink.write(buffer, position, count);
            position += count;
            left -= count;
        }
    }

    private long readLength(int first) throws IOException {
        if (first < LengthCodes.LENGTH_32_BITS) {
            return first < LengthCodes.LENGTH_14_BITS ? first : (first & 0x3F) << 8 | readByte();
        }
        RdbException.require(first <= LengthCodes.LENGTH_64_BITS, "a length has an unknown encoding");
        return first == LengthCodes.LENGTH_32_BITS
                ? Integer.toUnsignedLong(Integer.reverseBytes((int) readInteger(Integer.BYTES)))
                : Long.reverseBytes(readInteger(Long.BYTES));
    }

    private static int checkedLength(long length) throws RdbException {
        RdbException.require(length >= 0 && length <= MAX_STRING_BYTES, "a string is impossibly long");
        return (int) length;
    }

    private void refill() throws IOException {
        checksum();
        int count = Math.min(unread.remaining(), buffer.length);
        if (count > 0) {
            unread.get(buffer, 0, count);
        } else {
            count = source.read(buffer);
        }
        RdbException.require(count > 0, "Unexpected EOF: the data ends too soon");
        consumedBefore += limit;
        position = 0;
        summedUpTo = 0;
        limit = count;
    }
}
