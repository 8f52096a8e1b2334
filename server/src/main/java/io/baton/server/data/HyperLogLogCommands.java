package io.baton.server.data;

import static io.baton.server.command.CommandFlag.ADMIN;
import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.MAY_REPLICATE;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.INSERT;
import static io.baton.server.command.KeyFlag.RO;
import static io.baton.server.command.KeyFlag.RW;

import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.EventClass;
import io.baton.server.command.KeySpec;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.ExpiryPolicy;
import io.baton.store.keyspace.StringValue;
import io.baton.store.type.string.HllRegisters;
import io.baton.store.type.string.HyperLogLog;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Estimating the number of distinct elements. */
final class HyperLogLogCommands {
    static final List<Command> ALL = List.of(
            Command.named("pfadd")
                    .summary("Adds elements to a HyperLogLog.")
                    .in(CommandFamily.HYPERLOGLOG, "2.8.9")
                    .syntax("key:key [element...]")
                    .arity(-2)
                    .flags(WRITE, DENYOOM, FAST)
                    .key(1, RW, INSERT)
                    .runs(HyperLogLogCommands::add),
            Command.named("pfcount")
                    .summary("Estimates the number of distinct elements in HyperLogLogs.")
                    .in(CommandFamily.HYPERLOGLOG, "2.8.9")
                    .syntax("key:key...")
                    .arity(-2)
                    .flags(READONLY, MAY_REPLICATE)
                    .keys(KeySpec.at(1, RW, ACCESS).toEnd())
                    .runs(HyperLogLogCommands::count),
            Command.named("pfmerge")
                    .summary("Merges HyperLogLogs into one.")
                    .in(CommandFamily.HYPERLOGLOG, "2.8.9")
                    .syntax("destkey:key sourcekey:key#1...")
                    .arity(-2)
                    .flags(WRITE, DENYOOM)
                    .key(1, RW, ACCESS, INSERT)
                    .keys(KeySpec.at(2, RO, ACCESS).toEnd())
                    .runs(HyperLogLogCommands::merge),
            Command.named("pfdebug")
                    .summary("Shows or converts a HyperLogLog's registers.")
                    .in(CommandFamily.HYPERLOGLOG, "2.8.9")
                    .internal()
                    .syntax("subcommand key:key")
                    .arity(3)
                    .flags(WRITE, DENYOOM, ADMIN)
                    .key(2, RW, ACCESS)
                    .runs(HyperLogLogCommands::debug),
            Command.named("pfselftest")
                    .summary("Checks the encodings and the accuracy of HyperLogLogs.")
                    .in(CommandFamily.HYPERLOGLOG, "2.8.9")
                    .internal()
                    .arity(1)
                    .flags(ADMIN)
                    .runs(HyperLogLogCommands::selfTest));

    private static final long SELF_TEST_ELEMENTS = 100_000;

    /** Six standard errors. */
    private static final double SELF_TEST_TOLERANCE = 6 * 1.04 / Math.sqrt(HllRegisters.COUNT);

    private HyperLogLogCommands() {}

    private static void add(Call call) {
        HyperLogLog found = find(call, 1);
        HyperLogLog log = found != null ? found : create(call);
        boolean changed = found == null;
        for (int i = 2; i < call.size(); i++) {
            changed |= log.add(call.argument(i));
        }
        if (changed) {
            log.save();
            call.notify(EventClass.STRING, "pfadd", call.argument(1));
        }
        call.reply().integer(changed);
    }

    private static void count(Call call) {
        if (call.size() > 2) {
            byte[] union = new byte[HllRegisters.COUNT];
            mergeAll(call, union);
            call.reply().integer(HllRegisters.estimate(union));
            return;
        }
        HyperLogLog log = find(call, 1);
        long estimate = log == null ? 0 : log.cachedEstimate();
        if (log != null && estimate < 0) {
            estimate = HllRegisters.estimate(log.registers());
            // The cache is part of the string, which a replica must keep as its master has it.
            if (call.keyspace().expiry() != ExpiryPolicy.HIDE) {
                log.cacheEstimate(estimate);
                call.replicateVerbatim();
            }
        }
        call.reply().integer(estimate);
    }

    private static void merge(Call call) {
        byte[] union = new byte[HllRegisters.COUNT];
        call.keyspace().countLookups(true);
        boolean anyDense = mergeAll(call, union);
        call.keyspace().countLookups(false);
        HyperLogLog found = find(call, 1);
        HyperLogLog target = found != null ? found : create(call);
        if (anyDense) {
            target.makeDense();
        }
        target.raiseTo(union);
        target.save();
        call.notify(EventClass.STRING, "pfadd", call.argument(1));
        call.reply().ok();
    }

    /** Returns whether any of the keys is dense. */
    private static boolean mergeAll(Call call, byte[] union) {
        boolean anyDense = false;
        for (int i = 1; i < call.size(); i++) {
            HyperLogLog log = find(call, i);
            if (log != null) {
                log.mergeInto(union);
                anyDense |= !log.isSparse();
            }
        }
        return anyDense;
    }

    private static void debug(Call call) {
        HyperLogLog log = find(call, 2);
        if (log == null) {
            throw CommandException.error("The specified key does not exist");
        }
        boolean wasSparse = log.isSparse();
        if (call.is(1, "getreg")) {
            log.makeDense();
            call.reply().array(HllRegisters.COUNT);
            for (byte register : log.registers()) {
                call.reply().integer(register);
            }
        } else if (call.is(1, "todense")) {
            log.makeDense();
            call.reply().integer(wasSparse);
        } else if (call.is(1, "encoding")) {
            call.reply().status(wasSparse ? "sparse" : "dense");
        } else if (call.is(1, "decode") && wasSparse) {
            call.reply().bulk(log.describeRuns());
        } else {
            throw CommandException.error(
                    call.is(1, "decode")
                            ? "HLL encoding is not sparse"
                            : "Unknown PFDEBUG subcommand '" + PendingCommands.quote(call.argument(1)) + "'");
        }
    }

    /** Feeds both encodings the same elements, and compares them with each other and the truth at each power of ten. */
    private static void selfTest(Call call) {
        HyperLogLog sparse = emptyDraft(call);
        HyperLogLog dense = emptyDraft(call);
        dense.makeDense();
        long checkpoint = 1;
        for (long added = 1; added <= SELF_TEST_ELEMENTS; added++) {
            sparse.add(call.spell(added));
            dense.add(call.spell(added));
            if (added == checkpoint) {
                if (!Arrays.equals(sparse.registers(), dense.registers())) {
                    throw new CommandException("TESTFAILED dense/sparse disagree");
                }
                if (Math.abs(HllRegisters.estimate(dense.registers()) - added)
                        > Math.ceil(SELF_TEST_TOLERANCE * added)) {
                    throw new CommandException("TESTFAILED Too big error. card:" + added);
                }
                checkpoint *= 10;
            }
        }
        call.reply().ok();
    }

    private static HyperLogLog emptyDraft(Call call) {
        StringValue string = call.keyspace().draft(StringValue.INLINE).string();
        string.set(HyperLogLog.empty());
        return call.values().hyperLogLog(string);
    }

    private static @Nullable HyperLogLog find(Call call, int keyIndex) {
        StringValue string = call.values().findString(call.argument(keyIndex));
        return string == null ? null : call.values().hyperLogLog(string);
    }

    private static HyperLogLog create(Call call) {
        return call.values().hyperLogLog(call.database().putString(call.argument(1), HyperLogLog.empty(), Entry.NEVER));
    }
}
