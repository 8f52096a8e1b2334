package io.baton.server.data;

import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import io.baton.store.keyspace.Entry;
import org.jspecify.annotations.Nullable;

/** What follows the values in {@code SET} and {@code MSETEX}. */
final class SetOptions {
    private static final SetOptions NONE = new SetOptions();

    boolean onlyNew;
    boolean onlyExisting;
    boolean returnsOld;
    boolean keepsExpiry;

    @Nullable
    ValueCondition condition;

    int operandIndex;
    long expiresAt = Entry.NEVER;

    private SetOptions() {}

    /** Only a command on one key can return the old value, or depend on it. */
    static SetOptions parse(Call call, int first, boolean hasOneKey) {
        if (first == call.size()) {
            return NONE;
        }
        var options = new SetOptions();
        ExpiryForm form = null;
        int timeIndex = 0;
        int at = first;
        while (at < call.size()) {
            ExpiryForm named = ExpiryForm.named(call.argument(at));
            if (named != null && (form == null || form == named) && !options.keepsExpiry && at + 1 < call.size()) {
                form = named;
                timeIndex = ++at;
            } else if (call.is(at, "keepttl") && form == null) {
                options.keepsExpiry = true;
            } else if (call.is(at, "get") && hasOneKey) {
                options.returnsOld = true;
            } else {
                at = options.readCondition(call, at, hasOneKey);
            }
            at++;
        }
        options.expiresAt = form == null ? Entry.NEVER : form.readPositive(call, timeIndex);
        return options;
    }

    boolean needsOldKey() {
        return onlyNew || onlyExisting || keepsExpiry;
    }

    boolean allows(@Nullable Entry old) {
        return old == null ? !onlyExisting : !onlyNew;
    }

    long expiryAfter(@Nullable Entry old) {
        return keepsExpiry && old != null ? old.expiresAt() : expiresAt;
    }

    /** Returns the position of its last word. Redis takes NX and XX after a comparison, but not before one. */
    private int readCondition(Call call, int at, boolean hasOneKey) {
        if (call.is(at, "nx") && !onlyExisting) {
            onlyNew = true;
            return at;
        }
        if (call.is(at, "xx") && !onlyNew) {
            onlyExisting = true;
            return at;
        }
        ValueCondition named = hasOneKey && at + 1 < call.size() ? ValueCondition.named(call.argument(at)) : null;
        if (named == null || onlyNew || onlyExisting || (condition != null && condition != named)) {
            throw CommandException.syntax();
        }
        condition = named;
        operandIndex = at + 1;
        return operandIndex;
    }
}
