package io.baton.store.type.list;

import io.baton.protocol.Bytes;
import io.baton.store.codec.Digest;
import io.baton.store.codec.ListpackSize;
import io.baton.store.codec.PackedReader;
import io.baton.store.codec.RdbDialect;
import io.baton.store.codec.RdbException;
import io.baton.store.codec.RdbInput;
import io.baton.store.keyspace.Encoding;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.value.CollectionType;
import io.baton.store.value.ElementSource;
import io.baton.store.value.EncodingLimits;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/** Describes lists to the store. */
public final class ListType extends CollectionType<ListValue> {
    /** One tree, in the order of the list. */
    public static final Encoding ENCODING = Encoding.of("quicklist", 1, 0);

    private static final int DIGEST_CODE = 1;

    private static final int RDB_PLAIN = 1;
    private static final int RDB_ZIPLIST = 10;
    private static final int RDB_ZIPLIST_NODES = 14;
    private static final int RDB_LISTPACK_NODES = 18;

    private static final int PLAIN_NODE = 1;
    private static final int PACKED_NODE = 2;

    private static final int SMALLEST_LISTPACK_BYTES = 4096;
    private static final int LISTPACK_FRAME_BYTES = 7;

    private final EncodingLimits limits;

    public ListType(EncodingLimits limits) {
        super(DIGEST_CODE, "RPUSH", 1);
        this.limits = limits;
    }

    @Override
    public String encodingName(Entry entry) {
        EncodingLimits.NewerForms newer = limits.newerForms();
        return newer != null && fitsListpack(open(entry), newer.listSize().getAsLong()) ? "listpack" : ENCODING.label();
    }

    @Override
    public String name() {
        return "list";
    }

    @Override
    public List<Encoding> encodings() {
        return List.of(ENCODING);
    }

    @Override
    public ListValue newView(Entry handle) {
        return new ListValue(handle);
    }

    @Override
    public ListValue open(Entry entry) {
        return ListValue.of(entry);
    }

    @Override
    public Set<Integer> rdbCodes() {
        return Set.of(RDB_PLAIN, RDB_ZIPLIST, RDB_ZIPLIST_NODES, RDB_LISTPACK_NODES);
    }

    @Override
    public int rdbCodeOf(Entry entry, RdbDialect dialect) {
        return RDB_PLAIN;
    }

    @Override
    public Entry load(int rdbCode, RdbInput input, Keyspace keyspace) throws IOException {
        ListValue list = open(keyspace.draft(ENCODING));
        boolean hasNodes = rdbCode == RDB_ZIPLIST_NODES || rdbCode == RDB_LISTPACK_NODES;
        for (long left = hasNodes ? input.readCount() : 1; left > 0; left--) {
            ElementSource elements = readNode(rdbCode, input);
            for (Bytes element = elements.next(); element != null; element = elements.next()) {
                list.push(ListValue.End.RIGHT, element);
            }
        }
        return list.entry();
    }

    @Override
    protected void digestElement(ListValue list, Digest digest) {
        digest.chain(list.element());
    }

    private static ElementSource readNode(int rdbCode, RdbInput input) throws IOException {
        if (rdbCode == RDB_PLAIN) {
            return ElementSource.counted(input, input.readCount());
        }
        if (rdbCode != RDB_LISTPACK_NODES) {
            return PackedReader.ziplist(input.readString())::next;
        }
        long container = input.readLength();
        RdbException.require(
                container == PLAIN_NODE || container == PACKED_NODE, "a list's node is of an unknown kind");
        return container == PLAIN_NODE
                ? ElementSource.counted(input, 1)
                : PackedReader.listpack(input.readString())::next;
    }

    private static boolean fitsListpack(ListValue list, long limit) {
        long room = SMALLEST_LISTPACK_BYTES * (1L << (limit < 0 ? Math.min(4, -limit - 1) : 1)) - LISTPACK_FRAME_BYTES;
        for (boolean more = list.seek(0); more && room >= 0; more = list.next()) {
            room -= ListpackSize.of(list.element());
        }
        return room >= 0 && (limit < 0 || list.size() <= Math.max(1, limit));
    }
}
