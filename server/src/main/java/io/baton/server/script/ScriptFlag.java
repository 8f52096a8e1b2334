package io.baton.server.script;

import io.baton.server.command.Call;
import io.baton.server.command.CommandFlag;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** What a script or a function declares about itself. */
enum ScriptFlag {
    NO_WRITES,
    ALLOW_OOM,
    ALLOW_STALE,
    NO_CLUSTER,
    ALLOW_CROSS_SLOT_KEYS;

    String word() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    static Optional<ScriptFlag> named(String word) {
        return Arrays.stream(values()).filter(flag -> flag.word().equals(word)).findAny();
    }

    /** Has the gates and pauses judge a call by what its script declares. */
    static void apply(Set<ScriptFlag> declared, Call call) {
        boolean writes = !declared.contains(NO_WRITES);
        call.set(CommandFlag.WRITE, writes);
        call.set(CommandFlag.DENYOOM, writes && !declared.contains(ALLOW_OOM));
        call.set(CommandFlag.STALE, declared.contains(ALLOW_STALE));
        call.set(CommandFlag.MAY_REPLICATE, false);
    }
}
