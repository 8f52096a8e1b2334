package io.baton.store.rdb;

import io.baton.platform.Workers;
import io.baton.protocol.ByteSink;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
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
import org.jspecify.annotations.Nullable;

/** Reads a dump into a keyspace of its own, so that a failure leaves the node's data as it was. */
public final class RdbReader {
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

    /** Reads to the end, calling back after each key. An {@link RdbException} names the offset. */
    public DumpMetadata read(boolean verifiesChecksum, Runnable afterKey) throws IOException {
        try (loader;
                input) {
            int version = readVersion();
            for (int code = input.readByte(); code != RdbFormat.END; code = input.readByte()) {
                if (!readOpcode(code)) {
                    readKey(code);
                    next.clear();
                    input.freeLongStrings();
                    afterKey.run();
                }
            }
            loader.flush();
            if (version >= RdbFormat.FIRST_VERSION_WITH_CHECKSUM) {
                long computed = input.checksum();
                long stated = input.readInteger(Long.BYTES);
                RdbException.require(
                        stated == computed || stated == 0 || !verifiesChecksum, "Wrong RDB checksum (RDB CRC error)");
            }
            keyspace.setLibraries(libraries);
            return metadata();
        } catch (RdbException problem) {
            throw problem.within("at offset " + input.offset());
        }
    }

    private int readVersion() throws IOException {
        String header = input.readRaw(RdbFormat.MAGIC.length() + 4L, keySlot).toString();
        RdbException.require(header.matches(RdbFormat.MAGIC + "\\d{4}"), "Wrong signature trying to load DB from file");
        int version = Integer.parseInt(header.substring(RdbFormat.MAGIC.length()));
        RdbException.require(
                version >= 1 && version <= RdbFormat.NEWEST_VERSION, "Can't handle RDB format version " + version);
        return version;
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
                loader.expect(input.readLength());
                skipLengths(1);
            }
            case RdbFormat.SLOT_INFO -> skipLengths(3);
            case RdbFormat.AUX -> readAuxField();
            case RdbFormat.MODULE_AUX ->
                throw RdbException.unsupported("data of the module " + ValueReader.readModuleName(input));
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
            throw new RdbException("Data file was created with a Redis server configured to handle more than "
                    + keyspace.databaseCount() + " databases; raise the option databases");
        }
        loader.select(keyspace.database((int) number));
    }

    private void skipLengths(int count) throws IOException {
        for (int i = 0; i < count; i++) {
            input.readLength();
        }
    }

    private void readAuxField() throws IOException {
        String name = input.readString(keySlot).toString();
        Bytes value = input.readString();
        if (List.of("repl-id", "repl-offset", "repl-stream-db", "aof-base", RdbFormat.HISTORY_FIELD)
                .contains(name)) {
            auxFields.put(name, value.toString());
        }
    }

    /** Plain strings are most of a typical dump, so they skip the draft and are stored in batches by a worker. */
    private void readKey(int code) throws IOException {
        Bytes key = input.readString(keySlot);
        if (code != RdbFormat.STRING) {
            loader.awaitWorker();
        }
        Bytes string = null;
        draft = null;
        try {
            if (code == RdbFormat.STRING) {
                string = input.readStringUnlessLong(longStrings);
            } else {
                draft = ValueReader.read(code, input, keyspace);
            }
        } catch (RdbException problem) {
            throw problem.inKey(key);
        }
        if (string != null) {
            loader.addString(key, string, next);
        } else if (draft != null) {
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
