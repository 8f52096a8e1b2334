package io.baton.store.export;

import io.baton.protocol.Bytes;
import io.baton.store.codec.CommandOutput;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.codec.WritePlan;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.Snapshot;
import java.util.List;

/** Writes a snapshot as the commands that rebuild it, in small steps. */
public final class CommandRewriter {
    private final Snapshot snapshot;
    private final WritePlan<CommandOutput> plan = new WritePlan<>();
    private int selected = -1;
    private long keysWritten;

    /** The heading, which may be empty, comes first, and then the function libraries. */
    public CommandRewriter(Snapshot snapshot, List<Bytes> libraries, Bytes heading) {
        this.snapshot = snapshot;
        plan.prepend(libraries.size(), (index, out) -> out.command("FUNCTION", "LOAD", libraries.get((int) index)));
        plan.prepend(out -> out.raw(heading));
    }

    /** Writes at most one key's beginning or a piece of a value. Returns false if nothing was left. */
    public boolean writeSome(RdbBuffer buffer) {
        var out = new CommandOutput(buffer);
        if (!plan.isEmpty()) {
            plan.runNext(out);
            return true;
        }
        if (snapshot.isFinished()) {
            return false;
        }
        Entry entry = snapshot.next();
        if (entry != null) {
            begin(entry, out);
        }
        return true;
    }

    public long keysWritten() {
        return keysWritten;
    }

    private void begin(Entry entry, CommandOutput out) {
        if (snapshot.database() != selected) {
            selected = snapshot.database();
            out.command("SELECT", selected);
        }
        Bytes key = entry.key().copy();
        long expiresAt = entry.expiresAt();
        if (expiresAt != Entry.NEVER) {
            plan.prepend(later -> later.command("PEXPIREAT", key, expiresAt));
        }
        entry.type().rewrite(key, entry, out, plan);
        keysWritten++;
    }
}
