package io.baton.store.type.string;

import io.baton.protocol.Bytes;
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
import io.baton.store.keyspace.StringValue;
import io.baton.store.keyspace.ValueType;
import io.baton.store.value.EncodingLimits;
import io.baton.store.value.InvalidValueException;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Describes strings to the store. */
public final class StringType implements ValueType {
    private static final int DIGEST_CODE = 0;
    private static final int RDB_STRING = 0;

    /** A longer string is saved and rewritten in pieces, and so is not compressed. */
    private static final int MAX_WHOLE_BYTES = 1 << 20;

    private static final int SAVED_PIECE_BYTES = 16 * 1024;
    private static final int REWRITTEN_PIECE_BYTES = 64 * 1024;

    private final EncodingLimits limits;

    public StringType(EncodingLimits limits) {
        this.limits = limits;
    }

    /** Throws {@link InvalidValueException} if the string is no HyperLogLog. */
    public HyperLogLog hyperLogLog(StringValue string) {
        return new HyperLogLog(string, limits);
    }

    @Override
    public String name() {
        return "string";
    }

    @Override
    public List<Encoding> encodings() {
        return StringValue.ENCODINGS;
    }

    @Override
    public String encodingName(Entry entry) {
        return entry.string().encodingLabel();
    }

    @Override
    public StringValue newView(Entry handle) {
        return handle.string();
    }

    @Override
    public void digest(Entry entry, Digest digest) {
        digest.chain(DIGEST_CODE).chain(entry.string().bytes());
    }

    @Override
    public Set<Integer> rdbCodes() {
        return Set.of(RDB_STRING);
    }

    @Override
    public int rdbCodeOf(Entry entry, RdbDialect dialect) {
        return RDB_STRING;
    }

    @Override
    public @Nullable UnsavedPart save(Entry entry, RdbBuffer out, RdbDialect dialect) {
        StringValue string = entry.string();
        if (string.length() <= MAX_WHOLE_BYTES) {
            out.putString(string.bytes());
            return null;
        }
        out.putLength(string.length());
        int[] written = {0};
        return later -> {
            int count = Math.min(string.length() - written[0], SAVED_PIECE_BYTES);
            later.putRaw(string.bytes(written[0], count));
            written[0] += count;
            return written[0] < string.length();
        };
    }

    @Override
    public Entry load(int rdbCode, RdbInput input, Keyspace keyspace) throws IOException {
        Entry draft = keyspace.draft(StringValue.INLINE);
        Bytes string = input.readStringUnlessLong(draft.string()::filler);
        if (string != null) {
            draft.string().set(string);
        }
        return draft;
    }

    @Override
    public void rewrite(Bytes key, Entry entry, CommandOutput out, WritePlan<CommandOutput> plan) {
        StringValue string = entry.string();
        int length = string.length();
        if (length <= MAX_WHOLE_BYTES) {
            out.command("SET", key, string.bytes());
            return;
        }
        out.begin(3).word("SET").word(key).raw(Bytes.of("$" + length + "\r\n"));
        plan.prepend(CommandOutput::endLine);
        plan.prepend((length - 1) / REWRITTEN_PIECE_BYTES + 1, (piece, later) -> {
            int start = (int) piece * REWRITTEN_PIECE_BYTES;
            later.raw(string.bytes(start, Math.min(REWRITTEN_PIECE_BYTES, length - start)));
        });
    }
}
