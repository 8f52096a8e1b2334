package io.baton.server.acl;

import io.baton.server.command.Call;
import java.util.List;

/** How a user's commands are put into rules. */
enum RuleForm {
    /** As in files, and in the replies of Redis 7.2 and later. */
    AS_GIVEN,
    /** As in the replies of Redis 7.0. */
    SUMMARIZED;

    static RuleForm forReplies(Call call) {
        return call.compatibility().is74() ? AS_GIVEN : SUMMARIZED;
    }

    List<String> of(AllowedCommands commands) {
        return this == AS_GIVEN ? commands.asGiven() : commands.summarize();
    }
}
