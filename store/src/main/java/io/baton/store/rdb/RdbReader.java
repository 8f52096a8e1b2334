package io.baton.store.rdb;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.type.Values;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads a dump into a keyspace of its own, so that a failure leaves the node's data as it was. */
public final class RdbReader {
    private final RdbInput input;
    private final Keyspace keyspace;
    private final ValueReader valueReader;
    private final RdbInput.Slot keySlot = new RdbInput.Slot();
    private final Map<String, String> auxFields = new HashMap<>();
    private final List<Bytes> libraries = new ArrayList<>();
    private final Preamble next = new Preamble();
    private final KeyLoader arrivals;
    private long keysLoaded;

    /** It may read the source beyond the dump's end; {@link #offset} tells where that was. */
    public RdbReader(InputStream source, Keyspace keyspace, Values values) {
        this.keyspace = keyspace;
        input = new RdbInput(source);
        valueReader = new ValueReader(input, keyspace, values);
        arrivals = new KeyLoader(keyspace.database(0));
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
        try (arrivals) {
            int version = readVersion();
            for (int code = input.readByte(); code != Format.END; code = input.readByte()) {
                if (!readOpcode(code)) {
                    readKey(code);
                    next.clear();
                    afterKey.run();
                }
            }
            arrivals.flush();
            if (version >= Format.FIRST_VERSION_WITH_CHECKSUM) {
                long computed = input.checksum();
                long stated = input.readInteger(Long.BYTES);
                RdbException.require(
                        stated == computed || stated == 0 || !verifiesChecksum, "Wrong RDB checksum (RDB CRC error)");
            }
            keyspace.setLibraries(libraries);
            return annotations();
        } catch (RdbException problem) {
            throw problem.within("at offset " + input.offset());
        }
    }

    private int readVersion() throws IOException {
        String header = input.readRaw(Format.MAGIC.length() + 4L, keySlot).toString();
        RdbException.require(header.matches(Format.MAGIC + "\\d{4}"), "Wrong signature trying to load DB from file");
        int version = Integer.parseInt(header.substring(Format.MAGIC.length()));
        RdbException.require(
                version >= 1 && version <= Format.NEWEST_VERSION, "Can't handle RDB format version " + version);
        return version;
    }

    /** Returns false if the code is a value's type instead. */
    private boolean readOpcode(int code) throws IOException {
        switch (code) {
            case Format.EXPIRY_SECONDS -> next.expiresAt = Math.max(0, 1000 * input.readInteger(Integer.BYTES));
            case Format.EXPIRY_MILLIS -> next.expiresAt = Math.max(0, input.readInteger(Long.BYTES));
            case Format.IDLE -> next.idleSeconds = input.readLength();
            case Format.FREQUENCY -> next.frequency = input.readByte();
            case Format.SELECT -> select(input.readCount());
            case Format.DATABASE_SIZE -> {
                arrivals.expect(input.readLength());
                skipLengths(1);
            }
            case Format.SLOT_INFO -> skipLengths(3);
            case Format.AUX -> readAuxField();
            case Format.MODULE_AUX ->
                throw RdbException.unsupported("data of the module " + valueReader.readModuleName());
            case Format.FUNCTION -> libraries.add(valueReader.readString().copy());
            case Format.OLD_FUNCTION ->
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
        arrivals.select(keyspace.database((int) number));
    }

    private void skipLengths(int count) throws IOException {
        for (int i = 0; i < count; i++) {
            input.readLength();
        }
    }

    private void readAuxField() throws IOException {
        String name = input.readString(keySlot).toString();
        Bytes value = valueReader.readString();
        if (List.of("repl-id", "repl-offset", "repl-stream-db", "aof-base").contains(name)) {
            auxFields.put(name, value.toString());
        }
    }

    private void readKey(int type) throws IOException {
        Bytes key = input.readString(keySlot);
        if (type != Format.STRING) {
            arrivals.settle();
        }
        Bytes string;
        Entry draft;
        try {
            string = type == Format.STRING ? valueReader.readString() : null;
            draft = type == Format.STRING ? null : valueReader.read(type);
        } catch (RdbException problem) {
            throw problem.inKey(key);
        }
        if (string != null) {
            arrivals.addString(key, string, next);
        } else if (draft != null) {
            arrivals.add(key, draft, next);
        } else {
            keyspace.end();
            return;
        }
        keysLoaded++;
    }

    private DumpMetadata annotations() {
        String id = auxFields.getOrDefault("repl-id", "");
        long offset = number("repl-offset");
        long streamDatabase = number("repl-stream-db");
        boolean knowsDatabase = streamDatabase >= 0 && streamDatabase < keyspace.databaseCount();
        boolean knowsPlace = id.matches("\\p{XDigit}{40}") && offset >= 0 && knowsDatabase;
        return new DumpMetadata(
                knowsPlace ? id : "",
                knowsPlace ? offset : 0,
                knowsDatabase ? (int) streamDatabase : 0,
                number("aof-base") == 1);
    }

    private long number(String auxField) {
        return Decimal.parse(Bytes.of(auxFields.getOrDefault(auxField, "")));
    }
}
