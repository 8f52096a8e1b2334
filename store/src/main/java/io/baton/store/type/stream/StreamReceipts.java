package io.baton.store.type.stream;

import io.baton.protocol.Bytes;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.codec.RdbInput;
import io.baton.store.codec.UnsavedPart;
import io.baton.store.codec.WritePlan;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.RecordLayout;
import io.baton.store.keyspace.Tree;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Remembers which entry a stream made of each producer's latest messages, so that one which is sent again adds nothing.
 * Both trees begin each name with the producer.
 */
public final class StreamReceipts {
    /** Zero stands for the server's default, in both. */
    public record Limits(long seconds, long perProducer) {
        public static final Limits UNSET = new Limits(0, 0);
    }

    /** The entry that was made of a producer's message. */
    public record Receipt(Bytes producer, Bytes message, StreamId id) {}

    /** Begins each note, and gives the version of its form. */
    private static final Bytes NOTE_MARK = Bytes.of("\0baton-receipts-1\0");

    private static final int CHECKS_PER_RECEIPT = 2;
    private static final int LIMITS_NOTE = 0;
    private static final int RECEIPT_NOTE = 1;

    private final Entry entry;

    StreamReceipts(Entry entry) {
        this.entry = entry;
    }

    public static Bytes noteOf(Receipt receipt) {
        return new RdbBuffer()
                .putRaw(NOTE_MARK)
                .putByte(RECEIPT_NOTE)
                .putString(receipt.producer())
                .putString(receipt.message())
                .putRaw(receipt.id().toBytes())
                .take();
    }

    public static Bytes noteOf(Limits limits) {
        return new RdbBuffer()
                .putRaw(NOTE_MARK)
                .putByte(LIMITS_NOTE)
                .putLength(limits.seconds())
                .putLength(limits.perProducer())
                .take();
    }

    public static boolean isNote(Bytes word) {
        return word.length() > NOTE_MARK.length()
                && word.slice(0, NOTE_MARK.length()).equals(NOTE_MARK);
    }

    /** Takes in a note. Each new receipt pushes out its producer's oldest beyond the limit, and a few from before a time. */
    public void apply(Bytes note, long perProducer, long oldestMillis) throws IOException {
        Receipt added;
        try (var input = new RdbInput(note)) {
            added = loadNote(input);
        }
        if (added == null) {
            return;
        }
        trim(added.producer(), perProducer);
        for (int i = 0; i < CHECKS_PER_RECEIPT && count() > 0; i++) {
            Receipt drawn = at(entry.database().keyspace().random().nextLong(count()));
            if (drawn.id().millis() < oldestMillis) {
                remove(drawn);
            }
        }
    }

    public Limits limits() {
        return new Limits(entry.number(StreamValue.RECEIPT_SECONDS), entry.number(StreamValue.MAX_RECEIPTS));
    }

    /** Forgets all receipts. */
    public void setLimits(Limits limits) {
        entry.setNumber(StreamValue.RECEIPT_SECONDS, limits.seconds());
        entry.setNumber(StreamValue.MAX_RECEIPTS, limits.perProducer());
        byMessage().clear();
        byAge().clear();
    }

    public long count() {
        return byAge().size();
    }

    public @Nullable StreamId find(Bytes producer, Bytes message) {
        Tree tree = byMessage();
        return tree.seek(0, name(producer, message)) ? StreamId.of(tree.value()) : null;
    }

    /** In order of producer, then of id. */
    public Receipt at(long rank) {
        Tree tree = byAge();
        tree.seekRank(rank);
        Bytes name = tree.name().copy();
        int idStart = Integer.BYTES + name.asBuffer().getInt();
        return new Receipt(
                name.slice(Integer.BYTES, idStart),
                name.slice(idStart + StreamId.BYTES, name.length()),
                StreamId.of(name.slice(idStart, idStart + StreamId.BYTES)));
    }

    public void add(Receipt receipt) {
        StreamId earlier = find(receipt.producer(), receipt.message());
        if (earlier != null) {
            remove(new Receipt(receipt.producer(), receipt.message(), earlier));
        }
        insert(byAge(), nameByAge(receipt), Bytes.EMPTY);
        insert(
                byMessage(),
                name(receipt.producer(), receipt.message()),
                receipt.id().toBytes());
    }

    private void remove(Receipt receipt) {
        remove(byMessage(), name(receipt.producer(), receipt.message()));
        remove(byAge(), nameByAge(receipt));
    }

    /** Forgets the producer's oldest receipts until so many are left. */
    private void trim(Bytes producer, long kept) {
        long first = rankOf(name(producer));
        // No id is all ones, since none could follow it.
        for (long count = rankOf(name(producer, StreamId.MAX.toBytes())) - first; count > kept; count--) {
            remove(at(first));
        }
    }

    @Nullable
    UnsavedPart saveAsNotes(BiConsumer<RdbBuffer, Bytes> writeNote) {
        if (count() == 0 && limits().equals(Limits.UNSET)) {
            return null;
        }
        var plan = new WritePlan<RdbBuffer>();
        plan.prepend(count(), (rank, out) -> writeNote.accept(out, noteOf(at(rank))));
        plan.prepend(out -> writeNote.accept(out, noteOf(limits())));
        return out -> {
            plan.runNext(out);
            return !plan.isEmpty();
        };
    }

    /** Returns the receipt that the note holds, if it holds one. */
    @Nullable
    Receipt loadNote(RdbInput note) throws IOException {
        if (!note.readSecondRaw(NOTE_MARK.length()).equals(NOTE_MARK)) {
            return null;
        }
        if (note.readByte() == LIMITS_NOTE) {
            setLimits(new Limits(note.readCount(), note.readCount()));
            return null;
        }
        var receipt = new Receipt(
                note.readString().copy(), note.readString().copy(), StreamId.of(note.readSecondRaw(StreamId.BYTES)));
        add(receipt);
        return receipt;
    }

    private long rankOf(Bytes name) {
        Tree tree = byAge();
        tree.seek(0, name);
        return tree.rank();
    }

    private static Bytes nameByAge(Receipt receipt) {
        return name(receipt.producer(), receipt.id().toBytes(), receipt.message());
    }

    private static Bytes name(Bytes producer, Bytes... rest) {
        ByteBuffer name = ByteBuffer.allocate(Integer.BYTES
                + producer.length()
                + Stream.of(rest).mapToInt(Bytes::length).sum());
        name.putInt(producer.length()).put(producer.asBuffer());
        Stream.of(rest).forEach(part -> name.put(part.asBuffer()));
        return Bytes.wrap(name.array());
    }

    private static void insert(Tree tree, Bytes name, Bytes value) {
        tree.seek(0, name);
        tree.insert(0, name, value);
    }

    private static void remove(Tree tree, Bytes name) {
        tree.seek(0, name);
        tree.remove();
    }

    private Tree byMessage() {
        return entry.tree(StreamValue.RECEIPTS, RecordLayout.NAME_VALUE);
    }

    private Tree byAge() {
        return entry.tree(StreamValue.RECEIPTS_BY_AGE, RecordLayout.NAME);
    }
}
