package io.baton.server.sentinel;

import io.baton.protocol.resp.RespWriter;
import io.baton.sentinel.Sentinel;
import io.baton.sentinel.config.GlobalOption;
import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import io.baton.server.command.Glob;
import io.baton.server.command.LateReply;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** {@code SENTINEL CONFIG}, which reads and changes the options of the sentinel as a whole. */
final class ConfigSubcommand {
    private static final String LOG_LEVEL = "loglevel";

    private final Sentinel sentinel;
    private final Config config;
    private final ChangeSubcommands changes;

    ConfigSubcommand(Sentinel sentinel, Config config, ChangeSubcommands changes) {
        this.sentinel = sentinel;
        this.config = config;
        this.changes = changes;
    }

    void config(Call call) {
        if (call.is(2, "get") && call.size() >= 4) {
            get(call);
        } else if (call.is(2, "set") && call.size() >= 5) {
            set(call);
        } else {
            throw CommandException.error("Only SENTINEL CONFIG GET <option> / SET <option> <value> are supported.");
        }
    }

    private void get(Call call) {
        Map<String, String> found = new LinkedHashMap<>();
        for (int i = 3; i < call.size(); i++) {
            for (GlobalOption option : GlobalOption.values()) {
                if (isForClients(option) && Glob.matchesIgnoringCase(call.text(i), option.label())) {
                    found.put(option.label(), sentinel.get(option));
                }
            }
            if (call.is(i, LOG_LEVEL)
                    || (call.compatibility().is74() && Glob.matchesIgnoringCase(call.text(i), LOG_LEVEL))) {
                found.put(LOG_LEVEL, config.show(LOG_LEVEL).orElseThrow());
            }
        }
        QuerySubcommands.writeFields(call.reply(), found);
    }

    /** All or none. */
    private void set(Call call) {
        Map<GlobalOption, String> values = new EnumMap<>(GlobalOption.class);
        Set<String> named = new HashSet<>();
        int levelAt = 0;
        for (int i = 3; i < call.size(); i += 2) {
            GlobalOption option = GlobalOption.named(call.text(i));
            if (!call.is(i, LOG_LEVEL) && (option == null || !isForClients(option))) {
                throw CommandException.error("Invalid argument '" + excerpt(call, i) + "' to SENTINEL CONFIG SET");
            }
            if (!named.add(call.text(i).toLowerCase(Locale.ROOT))) {
                throw CommandException.error("Duplicate argument '" + excerpt(call, i) + "' to SENTINEL CONFIG SET");
            }
            if (i + 1 == call.size()) {
                throw CommandException.error("Missing argument '" + excerpt(call, i) + "' value");
            }
            if (option == null) {
                levelAt = i;
            } else {
                values.put(option, normalized(call, i, option));
            }
        }
        if (levelAt > 0) {
            setLogLevel(call, levelAt);
        }
        values.forEach(sentinel::set);
        changes.replyWhenSaved(new LateReply(call), RespWriter::ok);
    }

    private void setLogLevel(Call call, int index) {
        try {
            config.setAll(List.of(LOG_LEVEL, call.text(index + 1)), false);
        } catch (ConfigException refused) {
            throw invalidValue(call, index);
        }
    }

    private static String normalized(Call call, int index, GlobalOption option) {
        String value = option.normalize(call.text(index + 1));
        if (value == null) {
            throw invalidValue(call, index);
        }
        return value;
    }

    private static CommandException invalidValue(Call call, int index) {
        return CommandException.error("Invalid value '" + excerpt(call, index + 1) + "' to SENTINEL CONFIG SET '"
                + excerpt(call, index) + "'");
    }

    /** A client that could allow itself to set scripts could run any program. */
    private static boolean isForClients(GlobalOption option) {
        return option != GlobalOption.DENY_SCRIPTS_RECONFIG;
    }

    private static String excerpt(Call call, int index) {
        return CommandException.excerpt(call.argument(index));
    }
}
