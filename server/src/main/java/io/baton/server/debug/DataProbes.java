package io.baton.server.debug;

import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import io.baton.server.config.ConfigException;
import io.baton.server.config.Syntax;
import io.baton.server.node.Extensions;
import io.baton.server.persistence.DumpFeature;
import io.baton.server.script.ScriptingFeature;
import io.baton.server.transfer.DumpCommands;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.export.DataDigest;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.keyspace.RecordLayout;
import io.baton.store.rdb.DumpPayload;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The subcommands of {@code DEBUG} that look at or fill the data. They hold the loop for as long as they take. */
final class DataProbes {
    private static final Logger LOG = LoggerFactory.getLogger(DataProbes.class);
    /** What {@code DUMP} adds to a value: its type, the version and the checksum. */
    private static final int PAYLOAD_FRAME_BYTES = 11;

    private static final String LOAD_FAILED = "Error trying to load the RDB dump";

    private final DumpFeature persistence;
    private final DumpCommands dumps;

    DataProbes(DumpFeature persistence, DumpCommands dumps) {
        this.persistence = persistence;
        this.dumps = dumps;
    }

    void install(Extensions node) {
        node.addDebugCommand(
                "DIGEST",
                "Returns a fingerprint of all data.",
                call -> call.reply().status(DataDigest.ofAll(call.keyspace())));
        node.addDebugCommand(
                "DIGEST-VALUE [key] ...", "Returns a fingerprint of each key's value.", DataProbes::digestValues);
        node.addDebugCommand("OBJECT <key>", "Describes how a key is stored.", this::describe);
        node.addDebugCommand(
                "HTSTATS-KEY <key>", "Describes a large hash, set or sorted set.", DataProbes::describeTable);
        node.addDebugAction(
                "POPULATE <count> [prefix] [size]",
                "Creates numbered string keys, without replicating them.",
                DataProbes::populate);
        node.addDebugAction(
                "RELOAD [option] ...", "Saves the dump and loads it. Options: NOSAVE, NOFLUSH, MERGE.", this::reload);
        node.addDebugAction(
                "QUICKLIST-PACKED-THRESHOLD <size>",
                "Has no meaning here: a large element always gets a leaf of its own.",
                DataProbes::checkThreshold);
    }

    private static void digestValues(Call call) {
        call.reply().array(call.size() - 2L);
        for (int i = 2; i < call.size(); i++) {
            call.reply().status(DataDigest.ofValue(call.database().stored(call.argument(i))));
        }
    }

    private void describe(Call call) {
        Entry entry = call.database().stored(call.argument(2));
        if (entry == null) {
            throw CommandException.noSuchKey();
        }
        long lastUse = (call.keyspace().accessClock().seconds() - entry.idleSeconds()) & 0xFF_FFFF;
        call.reply()
                .status("Value at:0x0 refcount:1 encoding:" + entry.encodingName()
                        + " serializedlength:" + (dumps.writePayload(entry, piece -> {}) - PAYLOAD_FRAME_BYTES)
                        + " lru:" + lastUse + " lru_seconds_idle:" + entry.idleSeconds());
    }

    private static void populate(Call call) {
        long count = call.count(2);
        String prefix = call.size() > 3 ? call.text(3) : "key";
        int size = call.size() > 4 ? (int) Math.min(call.count(4), 1 << 30) : 0;
        for (long i = 0; i < count; i++) {
            Bytes key = Bytes.of(prefix + ":" + i);
            if (call.database().find(key) == null) {
                byte[] value = Bytes.of("value:" + i).array();
                call.database().putString(key, Bytes.wrap(size == 0 ? value : Arrays.copyOf(value, size)), Entry.NEVER);
            }
            call.keyspace().end();
        }
    }

    private void reload(Call call) {
        Set<String> options = call.request().words().stream()
                .skip(2)
                .map(word -> word.toString().toUpperCase(Locale.ROOT))
                .collect(Collectors.toSet());
        if (!Set.of("NOSAVE", "NOFLUSH", "MERGE").containsAll(options)) {
            throw CommandException.error("DEBUG RELOAD only supports the MERGE, NOFLUSH and NOSAVE options.");
        }
        if (!options.contains("NOSAVE") && !persistence.file().saveNow()) {
            throw new CommandException("ERR");
        }
        Keyspace loaded;
        try {
            loaded = persistence.readDumpNow();
        } catch (IOException failure) {
            LOG.warn("DEBUG RELOAD could not load the dump: {}", failure.getMessage());
            throw CommandException.error(LOAD_FAILED);
        }
        if (options.contains("NOFLUSH")) {
            keepOldKeys(call, loaded, options.contains("MERGE"));
        }
        call.keyspace().replaceWith(loaded);
        LOG.warn("DB reloaded by DEBUG RELOAD");
    }

    /** The two keyspaces share no memory, so values cross as payloads. */
    private void keepOldKeys(Call call, Keyspace loaded, boolean mayOverlap) {

        try {
            keepOldLibraries(call.keyspace(), loaded, mayOverlap);
            for (Database old : call.keyspace().databases()) {
                Database target = loaded.database(old.number());
                old.scan(0, Long.MAX_VALUE, entry -> {
                    if (target.stored(entry.key()) == null) {
                        target.put(entry.key(), copyInto(loaded, entry), entry.expiresAt());
                    } else if (!mayOverlap) {
                        throw CommandException.error("The dump has a key that exists already; add the option MERGE.");
                    }
                    loaded.end();
                });
            }
        } catch (RuntimeException failure) {
            loaded.close();
            throw failure;
        }
    }

    private static void keepOldLibraries(Keyspace old, Keyspace loaded, boolean mayOverlap) {
        Map<String, Bytes> byName = new LinkedHashMap<>();
        old.libraries().forEach(source -> byName.put(ScriptingFeature.nameOfLibrary(source), source));
        for (Bytes source : loaded.libraries()) {
            if (byName.put(ScriptingFeature.nameOfLibrary(source), source) != null && !mayOverlap) {
                LOG.warn("The dump has a function library that exists already; add the option MERGE.");
                throw CommandException.error(LOAD_FAILED);
            }
        }
        loaded.setLibraries(List.copyOf(byName.values()));
    }

    private static void describeTable(Call call) {
        Entry entry = call.database().stored(call.argument(2));
        if (entry == null) {
            throw CommandException.noSuchKey();
        }
        if (!Set.of("hashtable", "skiplist").contains(entry.encodingName())) {
            throw CommandException.error(
                    "The value stored at the specified key is not represented using an hash table");
        }
        // A tree in the order of hashes has neither spare slots nor chains.
        long size = entry.tree(0, RecordLayout.NAME).size();
        call.reply()
                .verbatim("Hash table 0 stats (main hash table):\n table size: " + size + "\n number of elements: "
                        + size + "\n");
    }

    private Entry copyInto(Keyspace keyspace, Entry entry) {
        var payload = new RdbBuffer();
        try {
            dumps.writePayload(entry, payload::putRaw);
            return DumpPayload.read(payload.contents(), keyspace);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        } finally {
            payload.clear();
        }
    }

    private static void checkThreshold(Call call) {
        try {
            Syntax.memory(0, (1L << 32) - (1 << 20)).parseWord(call.text(2), 0L);
        } catch (ConfigException refused) {
            throw CommandException.error("argument must be a memory value bigger than 1 and smaller than 4gb");
        }
    }
}
