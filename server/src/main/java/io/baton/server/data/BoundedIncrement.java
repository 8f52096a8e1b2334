package io.baton.server.data;

import static io.baton.server.command.CommandException.refuseIf;
import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.Effect;
import io.baton.server.command.EventClass;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.StringValue;
import io.baton.store.number.ExtendedFloat;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs {@code INCREX}, which adds to a number within bounds and can set its expiry time. */
final class BoundedIncrement {
    static final List<Command> ALL = List.of(Command.named("increx")
            .summary("Adds to a number within bounds, and sets or removes its expiry time.")
            .in(CommandFamily.STRING, "8.8.0")
            .syntax(
                    "key:key [increment(BYFLOAT=float:double|BYINT=integer:int)] [SATURATE] [LBOUND=lowerbound] [UBOUND=upperbound] [expiration("
                            + ExpiryForm.SYNTAX + "|PERSIST)] [ENX]")
            .arity(-2)
            .flags(WRITE, DENYOOM, FAST)
            .key(1, RW, ACCESS, UPDATE)
            .runs(call -> new BoundedIncrement(call).run()));

    private static final BigDecimal LARGEST_FLOAT = new BigDecimal("1.18973149535723176502e4932");

    private final Call call;
    /** Where each option's value is, or 0. */
    private int incrementAt;

    private int lowerAt;
    private int upperAt;

    private boolean isFloat;
    private boolean saturates;
    private boolean persists;
    private boolean keepsEarlierExpiry;
    private long expiresAt = Entry.NEVER;

    private BoundedIncrement(Call call) {
        this.call = call;
        int at = 2;
        while (at < call.size()) {
            at += at + 1 < call.size() && readPair(at) ? 2 : readWord(at);
        }
        refuseIf(keepsEarlierExpiry && expiresAt == Entry.NEVER, "ENX flag requires an expiration");
    }

    private boolean readPair(int at) {
        ExpiryForm form = ExpiryForm.named(call.argument(at));
        if (incrementAt == 0 && (call.is(at, "byint") || call.is(at, "byfloat"))) {
            incrementAt = at + 1;
            isFloat = call.is(at, "byfloat");
        } else if (lowerAt == 0 && call.is(at, "lbound")) {
            lowerAt = at + 1;
        } else if (upperAt == 0 && call.is(at, "ubound")) {
            upperAt = at + 1;
        } else if (form != null && expiresAt == Entry.NEVER && !persists) {
            expiresAt = form.readPositive(call, at + 1);
        } else {
            return false;
        }
        return true;
    }

    private int readWord(int at) {
        if (!saturates && call.is(at, "saturate")) {
            saturates = true;
        } else if (!persists && !keepsEarlierExpiry && expiresAt == Entry.NEVER && call.is(at, "persist")) {
            persists = true;
        } else if (!persists && !keepsEarlierExpiry && call.is(at, "enx")) {
            keepsEarlierExpiry = true;
        } else {
            throw CommandException.syntax();
        }
        return 1;
    }

    private void run() {
        BigDecimal increment = incrementAt == 0 ? BigDecimal.ONE : number(call.argument(incrementAt), "Increment");
        refuseIf(increment.abs().compareTo(LARGEST_FLOAT) >= 0, "BYFLOAT increment cannot be Infinity");
        BigDecimal lower = lowerAt != 0
                ? number(call.argument(lowerAt), "LBOUND")
                : isFloat ? LARGEST_FLOAT.negate() : BigDecimal.valueOf(Long.MIN_VALUE);
        BigDecimal upper = upperAt != 0
                ? number(call.argument(upperAt), "UBOUND")
                : isFloat ? LARGEST_FLOAT : BigDecimal.valueOf(Long.MAX_VALUE);
        refuseIf(lower.compareTo(upper) > 0, "LBOUND can't be greater than UBOUND");
        StringValue value = call.values().findString(call.argument(1));
        BigDecimal old = value == null ? BigDecimal.ZERO : number(value.bytes(), "value");
        refuseIf(old.abs().compareTo(LARGEST_FLOAT) > 0, "value cannot be Infinity");

        BigDecimal wanted = sum(old, increment);
        BigDecimal bounded = wanted.max(lower).min(upper);
        boolean applies = saturates || bounded.compareTo(wanted) == 0;
        BigDecimal result = applies ? bounded : old;
        BigDecimal applied = sum(result, old.negate());
        refuseIf(!isFloat && applied.toBigInteger().bitLength() >= Long.SIZE, "applied increment would overflow");
        if (applies) {
            store(value, new ExtendedFloat(result).format());
        }
        call.reply().array(2);
        replyWith(result);
        replyWith(applied);
    }

    /** An infinity reads as the largest number. */
    private BigDecimal number(Bytes text, String name) {
        if (!isFloat) {
            refuseIf(!Decimal.isInteger(text), name + " is not an integer or out of range");
            return BigDecimal.valueOf(Decimal.parse(text));
        }
        BigDecimal value = StringCommands.extendedFloat(text, name + " is not a valid float")
                .value();
        return value != null ? value : text.toString().startsWith("-") ? LARGEST_FLOAT.negate() : LARGEST_FLOAT;
    }

    private BigDecimal sum(BigDecimal one, BigDecimal other) {
        BigDecimal rounded =
                isFloat ? new ExtendedFloat(one).plus(new ExtendedFloat(other)).value() : null;
        return rounded != null ? rounded : one.add(other);
    }

    private void store(@Nullable StringValue old, Bytes text) {
        Bytes key = call.argument(1);
        boolean setsExpiry = expiresAt != Entry.NEVER
                && !(keepsEarlierExpiry && old != null && old.entry().expiresAt() != Entry.NEVER);
        if (setsExpiry && ExpiryCommands.isDue(call, expiresAt)) {
            if (old != null) {
                ExpiryCommands.expireAt(call, key, old.entry(), expiresAt);
            }
            return;
        }
        StringValue value = old != null ? old : call.database().putString(key, text, Entry.NEVER);
        if (isFloat) {
            value.setText(text);
        } else {
            value.set(text);
        }
        call.notify(EventClass.STRING, isFloat ? "incrbyfloat" : "incrby", key);
        Effect effect = call.replicateAs("SET").with(key).with(text);
        if (setsExpiry) {
            effect.with("PXAT").with(expiresAt);
            value.entry().setExpiry(expiresAt);
            call.notify(EventClass.GENERIC, "expire", key);
        } else if (persists) {
            ExpiryCommands.persist(call, key, value.entry());
        } else {
            effect.with("KEEPTTL");
        }
    }

    private void replyWith(BigDecimal number) {
        if (isFloat) {
            call.reply().floating(new ExtendedFloat(number).format().toString());
        } else {
            call.reply().integer(number.longValueExact());
        }
    }
}
