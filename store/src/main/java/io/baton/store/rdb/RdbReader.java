package io.baton.store.rdb;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Workers;
import io.baton.protocol.ByteSink;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.store.codec.RdbDialect;
import io.baton.store.codec.RdbException;
import io.baton.store.codec.RdbInput;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.keyspace.StringValue;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads a dump into a keyspace of its own, so that a failure leaves the node's data as it was. */
public final class RdbReader {
    private static final String VALKEYS_VERSION = "valkey-ver";
    private static final Set<String> KEPT_FIELDS = Set.of(
            "repl-id",
            "repl-offset",
            "repl-stream-db",
            "aof-base",
            VALKEYS_VERSION,
            RdbFormat.HISTORY_FIELD,
            RdbFormat.FROM_VALKEY_FIELD);

    private final RdbInput input;
    private final Keyspace keyspace;

    private final RdbInput.StringSlot keySlot = new RdbInput.StringSlot();
    private final Map<String, String> auxFields = new HashMap<>();
    private final List<Bytes> libraries = new ArrayList<>();
    private final KeyAttributes next = new KeyAttributes();
    private final KeyLoader loader;
    private final RdbInput.LongStringTarget longStrings = this::draftLongString;
    /** The value being read, unless it is a short string. */
    private @Nullable Entry draft;

    private long keysLoaded;
    private int version;
    private @Nullable Bytes keyOfNotes;
    private int selected;
    private @Nullable Consumer<String> surveyor;

    /** It may read the source beyond the dump's end; {@link #offset} tells where that was. */
    public RdbReader(InputStream source, Keyspace keyspace, Workers workers) {
        this.keyspace = keyspace;
        input = new RdbInput(source);

        loader = new KeyLoader(keyspace.database(0), workers);
    }

    /** The number of bytes read so far. */
    public long offset() {
        return input.offset();
    }

    public long keysLoaded() {
        return keysLoaded;
    }

    /** Reads the dump without keeping any of it, and reports each thing that Baton cannot hold. */
    public DumpMetadata survey(boolean verifiesChecksum, Consumer<String> findings) throws IOException {
        surveyor = findings;
        return read(verifiesChecksum, () -> {});
    }

    /** Reads to the end, calling back after each key. An {@link RdbException} names the offset. */
    public DumpMetadata read(boolean verifiesChecksum, Runnable afterKey) throws IOException {
        try (loader;
                input) {
            readVersion();
            for (int code = input.readByte(); code != RdbFormat.END; code = input.readByte()) {
                try {
                    readItem(code, afterKey);
                } catch (RdbException problem) {
                    if (surveyor == null || !problem.isUnsupported() || !ForeignValues.skip(code, input)) {
                        throw problem;
                    }
                    surveyor.accept(requireNonNull(problem.getMessage()));
                }
            }
            loader.flush();
            if (version >= RdbFormat.FIRST_VERSION_WITH_CHECKSUM) {
                long computed = input.checksum();
                long stated = input.readInteger(Long.BYTES);
                if (verifiesChecksum) {
                    requireChecksum(stated, computed);
                }
            }
            keyspace.setLibraries(libraries);
            boolean isValkeys =
                    auxFields.containsKey(VALKEYS_VERSION) || auxFields.containsKey(RdbFormat.FROM_VALKEY_FIELD);
            keyspace.setDialect(
                    isValkeys
                            ? RdbDialect.VALKEY
                            : auxFields.containsKey(RdbFormat.HISTORY_FIELD) ? RdbDialect.REDIS : input.dialect());
            return metadata();
        } catch (RdbException problem) {
            throw problem.within("at offset " + input.offset());
        }
    }

    private void readItem(int code, Runnable afterKey) throws IOException {
        if (!readOpcode(code)) {
            readKey(code);
            next.clear();
            input.freeLongStrings();
            afterKey.run();
        }
    }

    private void readVersion() throws IOException {
        String header = input.readRaw(RdbFormat.HEADER_BYTES, keySlot).toString();
        version = versionOf(header);
        input.setDialect(header.startsWith("VALKEY") ? RdbDialect.VALKEY : RdbDialect.REDIS);
    }

    static int versionOf(String header) throws IOException {
        RdbException.require(RdbFormat.HEADER.matcher(header).matches(), "Wrong signature trying to load DB from file");
        int stated = Integer.parseInt(header.replaceAll("\\D", ""));
        RdbException.require(stated >= 1, "Can't handle RDB format version " + stated);
        return stated;
    }

    /** A dump that was written without a checksum states zero. */
    static void requireChecksum(long stated, long computed) throws IOException {
        RdbException.require(stated == computed || stated == 0, "Wrong RDB checksum (RDB CRC error)");
    }

    /** Returns false if the code is a value's type instead. */
    private boolean readOpcode(int code) throws IOException {
        switch (code) {
            case RdbFormat.EXPIRY_SECONDS -> next.expiresAt = Math.max(0, 1000 * input.readInteger(Integer.BYTES));
            case RdbFormat.EXPIRY_MILLIS -> next.expiresAt = Math.max(0, input.readInteger(Long.BYTES));
            case RdbFormat.IDLE -> next.idleSeconds = input.readLength();
            case RdbFormat.FREQUENCY -> next.frequency = input.readByte();
            case RdbFormat.SELECT -> select(input.readCount());
            case RdbFormat.DATABASE_SIZE -> {
                long keys = input.readLength();
                loader.expect(surveyor == null ? keys : 0);
                skipLengths(1);
            }
            case RdbFormat.SLOT_INFO -> skipLengths(3);
            case RdbFormat.AUX -> readAuxField();
            case RdbFormat.MODULE_AUX ->
                throw RdbException.unsupported("data of the module " + ForeignValues.readModuleName(input));
            case RdbFormat.EXTENSION ->
                throw version <= RdbFormat.LAST_KNOWN_VERSION
                        ? new RdbException("Unknown RDB encoding type " + code)
                        : RdbException.unsupported(
                                input.dialect() == RdbDialect.VALKEY
                                        ? "an import of slots that is under way"
                                        : "a module's data about a key");
            case RdbFormat.FUNCTION -> libraries.add(input.readString().copy());
            case RdbFormat.OLD_FUNCTION ->
                throw RdbException.unsupported("functions from a release candidate of Redis 7.0");
            default -> {
                return false;
            }
        }
        return true;
    }

    private void select(long number) throws RdbException {
        if (number >= keyspace.databaseCount()) {
            String problem = "Data file was created with a Redis server configured to handle more than "
                    + keyspace.databaseCount() + " databases; raise the option databases";
            if (surveyor == null) {
                throw new RdbException(problem);
            }
            surveyor.accept(problem + " to more than " + number);
            return;
        }
        selected = (int) number;
        keyOfNotes = null;
        loader.select(keyspace.database(selected));
    }

    private void skipLengths(int count) throws IOException {
        for (int i = 0; i < count; i++) {
            input.readLength();
        }
    }

    private void readAuxField() throws IOException {
        String name = input.readString(keySlot).toString();
        Bytes value = input.readString();
        if (KEPT_FIELDS.contains(name)) {
            auxFields.put(name, value.toString());
        } else if (name.equals(RdbFormat.NOTE_FIELD) && keyOfNotes != null) {
            Entry entry = requireNonNull(keyspace.database(selected).stored(keyOfNotes));
            try (var note = new RdbInput(value)) {
                entry.type().loadNote(entry, note);
            }
            keyspace.end();
        }
    }

    /** Plain strings are most of a typical dump, so they skip the draft and are stored in batches by a worker. */
    private void readKey(int code) throws IOException {
        Bytes key = input.readString(keySlot);
        keyOfNotes = null;
        if (code != RdbFormat.STRING) {
            loader.awaitWorker();
        }
        Bytes string = null;
        draft = null;
        try {
            if (code == RdbFormat.STRING) {
                string = input.readStringUnlessLong(longStrings);
            } else {
                draft = ValueReader.read(code, version, input, keyspace);
            }
        } catch (RdbException problem) {
            throw problem.inKey(key);
        }
        if (surveyor != null) {
            keyspace.end();
        } else if (string != null) {
            loader.addString(key, string, next);
        } else if (draft != null) {
            keyOfNotes = draft.type().hasNotes() ? key.copy() : null;
            loader.add(key, draft, next);
        } else {
            keyspace.end();
            return;
        }
        keysLoaded++;
    }

    private ByteSink draftLongString(int length) throws RdbException {
        loader.awaitWorker();
        draft = keyspace.draft(StringValue.INLINE);
        return draft.string().filler(length);
    }

    private DumpMetadata metadata() {
        String id = auxFields.getOrDefault("repl-id", "");
        long offset = number("repl-offset");
        long streamDatabase = number("repl-stream-db");
        boolean knowsDatabase = streamDatabase >= 0 && streamDatabase < keyspace.databaseCount();
        boolean knowsPlace = id.matches("\\p{XDigit}{40}") && offset >= 0 && knowsDatabase;
        return new DumpMetadata(
                knowsPlace ? id : "",
                knowsPlace ? offset : 0,
                knowsDatabase ? (int) streamDatabase : 0,
                auxFields.getOrDefault(RdbFormat.HISTORY_FIELD, ""),
                number("aof-base") == 1);
    }

    private long number(String auxField) {
        return Decimal.parse(Bytes.of(auxFields.getOrDefault(auxField, "")));
    }
}
