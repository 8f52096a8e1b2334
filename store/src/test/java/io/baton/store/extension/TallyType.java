package io.baton.store.extension;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.store.codec.CommandOutput;
import io.baton.store.codec.Digest;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.codec.RdbDialect;
import io.baton.store.codec.RdbInput;
import io.baton.store.codec.UnsavedPart;
import io.baton.store.codec.WritePlan;
import io.baton.store.keyspace.Encoding;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.keyspace.RecordLayout;
import io.baton.store.keyspace.Tree;
import io.baton.store.keyspace.ValueType;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/** A type that the product does not know: how often each name was counted, in one tree, and the total, in one number. */
final class TallyType implements ValueType {
    static final Encoding ENCODING = Encoding.of("tally-tree", 1, 1);

    private final int rdbCode;

    TallyType(int rdbCode) {
        this.rdbCode = rdbCode;
    }

    record Tally(Entry entry) {
        void add(Bytes name, long count) {
            Tree names = names();
            if (names.seek(0, name)) {
                names.setValue(Bytes.of(Decimal.parse(names.value()) + count));
            } else {
                names.insert(0, name, Bytes.of(count));
            }
            entry.setNumber(0, total() + count);
        }

        long total() {
            return entry.number(0);
        }

        Tree names() {
            return entry.tree(0, RecordLayout.NAME_VALUE);
        }
    }

    @Override
    public String name() {
        return "tally";
    }

    @Override
    public List<Encoding> encodings() {
        return List.of(ENCODING);
    }

    @Override
    public Tally newView(Entry handle) {
        return new Tally(handle);
    }

    @Override
    public boolean isUnfilled(Entry entry) {
        return entry.view(Tally.class).total() == 0;
    }

    @Override
    public void digest(Entry entry, Digest digest) {
        digest.chain(rdbCode);
        Tree names = entry.view(Tally.class).names();
        for (boolean more = names.seekFirst(); more; more = names.next()) {
            digest.chain(names.name()).chain(names.value());
        }
    }

    @Override
    public Set<Integer> rdbCodes() {
        return Set.of(rdbCode);
    }

    @Override
    public int rdbCodeOf(Entry entry, RdbDialect dialect) {
        return rdbCode;
    }

    @Override
    public UnsavedPart save(Entry entry, RdbBuffer out, RdbDialect dialect) {
        Tree names = entry.view(Tally.class).names();
        out.putLength(names.size());
        names.seekFirst();
        return later -> {
            later.putString(names.name()).putString(names.value());
            return names.next();
        };
    }

    @Override
    public Entry load(int code, RdbInput input, Keyspace keyspace) throws IOException {
        Tally tally = keyspace.draft(ENCODING).view(Tally.class);
        for (long left = input.readCount(); left > 0; left--) {
            tally.add(input.readString(), Decimal.parse(input.readSecondString()));
        }
        return tally.entry();
    }

    @Override
    public void rewrite(Bytes key, Entry entry, CommandOutput out, WritePlan<CommandOutput> plan) {
        Tree names = entry.view(Tally.class).names();
        plan.prepend(names.size(), (rank, later) -> {
            names.seekRank(rank);
            later.command("TALLY.ADD", key, names.name(), names.value());
        });
    }
}
