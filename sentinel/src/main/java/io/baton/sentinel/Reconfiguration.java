package io.baton.sentinel;

import io.baton.protocol.Address;
import io.baton.protocol.resp.Reply;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The commands that change a server's role. */
final class Reconfiguration {
    /** Something that commands can be sent on. */
    interface Pipeline {
        void ask(Consumer<Reply> onReply, String... words);
    }

    private Reconfiguration() {}

    /**
     * Points the server at a master, or with null at none. This is no transaction, which a server that forbids
     * {@code CONFIG} or {@code CLIENT} would reject whole. {@code SLAVEOF} is the name that ACLs and renamings use.
     */
    static void send(Pipeline pipeline, @Nullable Address master, Consumer<Reply> onReply) {
        if (master == null) {
            pipeline.ask(onReply, "SLAVEOF", "NO", "ONE");
        } else {
            pipeline.ask(onReply, "SLAVEOF", master.host(), Integer.toString(master.port()));
        }
        Consumer<Reply> ignore = reply -> {};
        pipeline.ask(ignore, "CLIENT", "KILL", "TYPE", "normal");
        pipeline.ask(ignore, "CLIENT", "KILL", "TYPE", "pubsub");
        pipeline.ask(ignore, "CONFIG", "REWRITE");
    }
}
