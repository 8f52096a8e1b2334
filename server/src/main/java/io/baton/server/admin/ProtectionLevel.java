package io.baton.server.admin;

import io.baton.server.client.Client;
import io.baton.server.command.Gate;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.config.Setting;
import java.util.Locale;

/** Says which clients may use what could harm the host: {@code DEBUG}, and the options that name files. */
public enum ProtectionLevel {
    NO,
    YES,
    LOCAL;

    public static final Option<ProtectionLevel> CONFIGS = Option.choice("enable-protected-configs", NO)
            .immutable()
            .summary("Who may change dir and the file names with CONFIG SET.");
    public static final Option<ProtectionLevel> DEBUG =
            Option.choice("enable-debug-command", NO).immutable().summary("Who may use DEBUG.");

    public static final Option<ProtectionLevel> MODULES =
            Option.choice("enable-module-command", NO).immutable().meaningless("Baton cannot load modules.");

    boolean allows(Client client) {
        return this == YES || (this == LOCAL && client.isLocal());
    }

    /** Refuses protected commands as {@code enable-debug-command} says. */
    static Gate gate(Config config) {
        Setting<ProtectionLevel> debug = config.setting(DEBUG);
        return call -> debug.get().allows(call.client()) ? null : refusal("DEBUG");
    }

    static String refusal(String command) {
        return "ERR " + command + " command not allowed. If the enable-" + command.toLowerCase(Locale.ROOT)
                + "-command option is set to \"local\", you can run it from a local connection, otherwise you need to"
                + " set this option in the configuration file, and then restart the server.";
    }
}
