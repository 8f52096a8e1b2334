package io.baton.server.acl;

import io.baton.server.config.Option;
import java.util.List;

/** The options for users and what they may do. */
public final class AclOptions {
    /** The channels that a new user starts with. */
    enum Channels {
        ALLCHANNELS,
        RESETCHANNELS
    }

    public static final Option<String> REQUIREPASS =
            Option.text("requirepass", "").sensitive().summary("The default user's password; empty for none.");
    static final Option<List<List<String>>> USERS =
            Option.directive("user").sensitive().summary("A user's name and rules, as ACL SETUSER takes them.");
    static final Option<String> FILE =
            Option.text("aclfile", "").immutable().summary("A file that holds the users, instead of user lines.");
    static final Option<Channels> CHANNELS = Option.choice("acl-pubsub-default", Channels.RESETCHANNELS)
            .summary("Whether a new user may use all channels, or none.");
    static final Option<Long> LOG_LENGTH =
            Option.integer("acllog-max-len", 128, 0, Long.MAX_VALUE).summary("How many refusals ACL LOG keeps.");
    static final Option<List<List<String>>> RENAMES = Option.directive("rename-command")
            .keptAsWritten()
            .sensitive()
            .summary("A command and its new name; an empty name removes the command.");

    public static final List<Option<?>> ALL = List.of(REQUIREPASS, USERS, FILE, CHANNELS, LOG_LENGTH, RENAMES);

    private AclOptions() {}
}
