package io.baton.sentinel.link;

import io.baton.platform.client.CommandResult;
import io.baton.protocol.Address;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends the commands that change a server's role. */
public final class RoleChangeCommands {
    /** Something that commands can be sent on. */
    public interface Pipeline {
        void ask(Consumer<CommandResult> onResult, String... words);
    }

    private RoleChangeCommands() {}

    /**
     * Points the server at a master, or with null at none. The commands are not sent as a transaction, because a server
     * that forbids {@code CONFIG} or {@code CLIENT} would reject all of it. ACLs and renamings know {@code SLAVEOF} by
     * that name.
     */
    public static void send(Pipeline pipeline, @Nullable Address master, Consumer<CommandResult> onResult) {
        if (master == null) {
            pipeline.ask(onResult, "SLAVEOF", "NO", "ONE");
        } else {
            pipeline.ask(onResult, "SLAVEOF", master.host(), Integer.toString(master.port()));
        }
        Consumer<CommandResult> ignore = result -> {};
        pipeline.ask(ignore, "CLIENT", "KILL", "TYPE", "normal");
        pipeline.ask(ignore, "CLIENT", "KILL", "TYPE", "pubsub");
        pipeline.ask(ignore, "CONFIG", "REWRITE");
    }
}
