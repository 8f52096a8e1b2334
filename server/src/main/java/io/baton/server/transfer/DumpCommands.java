package io.baton.server.transfer;

import static io.baton.server.command.CommandFlag.ASKING;
import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.OW;
import static io.baton.server.command.KeyFlag.RO;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.protocol.Bytes;
import io.baton.server.client.ClientFlag;
import io.baton.server.command.AclCategory;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.EventClass;
import io.baton.server.config.Config;
import io.baton.server.config.Setting;
import io.baton.server.persistence.PersistenceOptions;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.codec.RdbDialect;
import io.baton.store.codec.RdbException;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.ExpiryPolicy;
import io.baton.store.rdb.DumpPayload;
import io.baton.store.type.hash.HashValue;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;

/** Runs {@code DUMP} and {@code RESTORE}, which turn one value into bytes and back. */
public final class DumpCommands {
    private final DumpPayload payloads = new DumpPayload();
    private final Setting<Boolean> compresses;
    private final Setting<PersistenceOptions.FieldExpiryFormat> format;

    public DumpCommands(Config config) {
        format = config.setting(PersistenceOptions.FIELD_EXPIRY_FORMAT);
        compresses = config.setting(PersistenceOptions.COMPRESSION);
    }

    public List<Command> commands() {
        return List.of(
                Command.named("dump")
                        .summary("Returns a key's value in the format of dumps.")
                        .in(CommandFamily.GENERIC, "2.6.0")
                        .syntax("key:key")
                        .arity(2)
                        .flags(READONLY)
                        .categories(AclCategory.KEYSPACE)
                        .key(1, RO, ACCESS)
                        .tips("nondeterministic_output")
                        .runs(this::dump),
                Command.named("restore")
                        .summary("Creates a key from what DUMP returned.")
                        .in(CommandFamily.GENERIC, "2.6.0")
                        .syntax(
                                "key:key ttl:int serialized-value [REPLACE] [ABSTTL] [IDLETIME=seconds:int] [FREQ=frequency:int]")
                        .arity(-4)
                        .flags(WRITE, DENYOOM)
                        .categories(AclCategory.KEYSPACE, AclCategory.DANGEROUS)
                        .key(1, OW, UPDATE)
                        .runs(this::restore),
                Command.named("restore-asking")
                        .summary("The same as RESTORE; Redis Cluster's nodes send it.")
                        .in(CommandFamily.SERVER, "3.0.0")
                        .internal()
                        .syntax(
                                "key:key ttl:int serialized-value [REPLACE] [ABSTTL] [IDLETIME=seconds:int] [FREQ=frequency:int]")
                        .arity(-4)
                        .flags(WRITE, DENYOOM, ASKING)
                        .categories(AclCategory.KEYSPACE, AclCategory.DANGEROUS)
                        .key(1, OW, UPDATE)
                        .runs(this::restore));
    }

    /** Lends the payload a piece at a time, and returns its length. */
    public long writePayload(Entry entry, Consumer<Bytes> sink) {
        return payloads.write(
                entry,
                compresses.get(),
                format.get().dialectFor(entry.database().keyspace()),
                sink);
    }

    private void dump(Call call) {
        Entry entry = call.database().find(call.argument(1));
        if (entry == null) {
            call.reply().nil();
        } else {
            call.reply().bulkFrom(sink -> writePayload(entry, sink::write));
        }
    }

    private record Options(boolean replaces, boolean absolute, long idleSeconds, int frequency) {}

    private void restore(Call call) {
        Options options = options(call);
        Bytes key = call.argument(1);
        if (!options.replaces() && call.database().find(key) != null) {
            throw new CommandException("BUSYKEY Target key name already exists.");
        }
        // Redis passes on a time that has overflowed, and keeps the key.
        long ttl = call.integer(2) < 0 && call.client().is(ClientFlag.REPLAYS) ? Long.MAX_VALUE - 1 : call.integer(2);
        if (ttl < 0) {
            throw CommandException.error("Invalid TTL value, must be >= 0");
        }
        Entry value = read(call, call.argument(3));
        if (value.type().needsNewerFormat(value)) {
            call.admitFieldExpiry();
        }
        boolean deleted = options.replaces() && call.database().delete(key);
        long expiresAt = ttl == 0 ? Entry.NEVER : options.absolute() ? ttl : Math.max(0, ttl + call.nowMillis());
        if (ttl == 0 || expiresAt > call.nowMillis() || call.keyspace().expiry() != ExpiryPolicy.DELETE) {
            call.database().put(key, value, expiresAt).restoreAccess(options.idleSeconds(), options.frequency());
            call.notify(EventClass.GENERIC, "restore", key);
            if (value.type().needsNewerFormat(value)) {
                replicateFields(call, HashValue.of(value), expiresAt);
            } else if (!DumpPayload.isPlain(call.argument(3))) {
                replicateInPlainFormat(call, value, expiresAt);
            } else if (ttl != 0 && !options.absolute()) {
                call.replicateAs("RESTORE")
                        .with(key)
                        .with(expiresAt)
                        .withWords(call.request(), 3)
                        .with("ABSTTL");
            }
        } else if (deleted) {
            call.replicateAs("DEL").with(key);
            call.notify(EventClass.GENERIC, "del", key);
        }
        call.reply().ok();
    }

    private void replicateInPlainFormat(Call call, Entry value, long expiresAt) {
        var payload = new RdbBuffer();
        try {
            payloads.write(value, compresses.get(), RdbDialect.REDIS, payload::putRaw);
            call.replicateAs("RESTORE")
                    .with(call.argument(1))
                    .with(expiresAt == Entry.NEVER ? 0 : expiresAt)
                    .with(payload.contents())
                    .withWords(call.request(), 4)
                    .with("ABSTTL");
        } finally {
            payload.clear();
        }
    }

    /** No payload with expiring fields suits both families. */
    private static void replicateFields(Call call, HashValue hash, long expiresAt) {
        Bytes key = call.argument(1);
        call.replicateAs("DEL").with(key);
        for (boolean more = hash.seek(0); more; more = hash.next()) {
            Bytes field = hash.element().copy();
            call.replicateAs("HSET").with(key).with(field).with(hash.value());
            if (hash.expiryOf(field) != Entry.NEVER) {
                call.replicateAs("HPEXPIREAT")
                        .with(key)
                        .with(hash.expiryOf(field))
                        .with("FIELDS")
                        .with(1)
                        .with(field);
            }
        }
        if (expiresAt != Entry.NEVER) {
            call.replicateAs("PEXPIREAT").with(key).with(expiresAt);
        }
    }

    private static Entry read(Call call, Bytes payload) {
        if (!DumpPayload.isIntact(payload)) {
            throw CommandException.error("DUMP payload version or checksum are wrong");
        }
        try {
            return DumpPayload.read(payload, call.keyspace());
        } catch (IOException failure) {
            boolean unsupported = failure instanceof RdbException rdb && rdb.isUnsupported();
            throw CommandException.error(unsupported ? "Bad data format: " + failure.getMessage() : "Bad data format");
        }
    }

    private static Options options(Call call) {
        boolean replaces = false;
        boolean absolute = false;
        long idleSeconds = -1;
        long frequency = -1;
        int at = 4;
        while (at < call.size()) {
            boolean hasValue = at + 1 < call.size();
            if (call.is(at, "replace")) {
                replaces = true;
            } else if (call.is(at, "absttl")) {
                absolute = true;
            } else if (call.is(at, "idletime") && hasValue && frequency < 0) {
                idleSeconds = within(call.integer(++at), Long.MAX_VALUE, "Invalid IDLETIME value, must be >= 0");
            } else if (call.is(at, "freq") && hasValue && idleSeconds < 0) {
                frequency = within(call.integer(++at), 255, "Invalid FREQ value, must be >= 0 and <= 255");
            } else {
                throw CommandException.syntax();
            }
            at++;
        }
        return new Options(replaces, absolute, idleSeconds, (int) frequency);
    }

    private static long within(long value, long max, String error) {
        if (value < 0 || value > max) {
            throw CommandException.error(error);
        }
        return value;
    }
}
