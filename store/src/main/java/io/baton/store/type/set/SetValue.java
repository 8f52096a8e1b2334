package io.baton.store.type.set;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.resp.RespWriter;
import io.baton.store.keyspace.Encoding;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.RecordLayout;
import io.baton.store.value.CollectionValue;
import io.baton.store.value.EncodingLimits;
import java.util.ArrayList;
import java.util.List;

/** A set: sorted integers while it holds a few of those, perhaps in order of insertion while it is small, then ordered by the members' hashes. */
public final class SetValue extends CollectionValue {
    private final EncodingLimits limits;
    private final byte[] digits = new byte[Decimal.MAX_LENGTH];
    private final Bytes spelled = new Bytes();
    private boolean integers;
    private boolean packed;

    SetValue(Entry entry, EncodingLimits limits) {
        super(entry);
        this.limits = limits;
    }

    /** The value of an entry of this type. */
    public static SetValue of(Entry entry) {
        return entry.view(SetValue.class).open();
    }

    private SetValue open() {
        integers = entry.encoding() == SetType.INTEGERS;
        packed = entry.encoding() == SetType.PACKED;
        tree = entry.tree(0, integers ? RecordLayout.LONG_NAME : packed ? RecordLayout.NAME : RecordLayout.INT_NAME);
        return this;
    }

    @Override
    public Bytes element() {
        return integers ? spelled.point(digits, 0, Decimal.format(tree.key(), digits, 0)) : tree.name();
    }

    @Override
    public void writeElement(RespWriter reply) {
        reply.bulk(element());
    }

    public boolean contains(Bytes member) {
        return integers
                ? Decimal.isInteger(member) && tree.seek(Decimal.parse(member), Bytes.EMPTY)
                : packed ? tree.seekName(member) : tree.seek(entry.hashOf(member), member);
    }

    /** Returns whether the member is new. */
    public boolean add(Bytes member) {
        if (integers && !Decimal.isInteger(member)) {
            convertTo(fitsPacked(size() + 1, member.length()) ? SetType.PACKED : SetType.HASHED);
        }
        if (packed && contains(member)) {
            return false;
        }
        if (packed && fitsPacked(size() + 1, member.length())) {
            tree.seekEnd();
            tree.insert(0, member, Bytes.EMPTY);
            return true;
        }
        if (packed) {
            convertTo(SetType.HASHED);
        }
        long key = integers ? Decimal.parse(member) : entry.hashOf(member);
        Bytes name = integers ? Bytes.EMPTY : member;
        if (tree.seek(key, name)) {
            return false;
        }
        tree.insert(key, name, Bytes.EMPTY);
        expect(integers ? size() : 0);
        return true;
    }

    /** Returns whether there was such a member. */
    public boolean remove(Bytes member) {
        boolean found = contains(member);
        if (found) {
            tree.remove();
        }
        return found;
    }

    /** Removes and returns the member of this rank. */
    public Bytes take(long rank) {
        seek(rank);
        Bytes member = element();
        tree.remove();
        return member;
    }

    /** Leaves the compact encoding at once, if so many members would outgrow it anyway. */
    public void expect(long members) {
        if (integers ? members > limits.intsetEntries().getAsLong() : packed && !fitsPacked(members, 0)) {
            convertTo(SetType.HASHED);
        }
    }

    @Override
    public long scan(long cursor, long count, ElementVisitor visitor) {
        return integers || packed
                ? super.scan(cursor, count, visitor)
                : scanByHash(tree, cursor, count, () -> visitor.visit(element(), null));
    }

    private boolean fitsPacked(long members, int memberBytes) {
        EncodingLimits.NewerForms newer = limits.newerForms();
        return newer != null
                && members <= newer.setEntries().getAsLong()
                && memberBytes <= newer.setValue().getAsLong();
    }

    private void convertTo(Encoding encoding) {

        List<Bytes> members = new ArrayList<>();
        for (boolean more = seek(0); more; more = next()) {
            members.add(element().copy());
        }
        tree.clear();
        entry.setEncoding(encoding);
        open();
        members.forEach(this::add);
    }
}
