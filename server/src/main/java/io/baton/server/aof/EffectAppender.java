package io.baton.server.aof;

import io.baton.protocol.Bytes;
import io.baton.protocol.peer.DataHistory;
import io.baton.protocol.resp.Requests;
import io.baton.server.command.EffectSink;
import io.baton.server.command.Effects;
import io.baton.server.config.Config;
import io.baton.server.config.Setting;
import io.baton.store.keyspace.Keyspace;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Puts effects into the queue, with the {@code SELECT}s and timestamps that they need. */
final class EffectAppender implements EffectSink {
    private final WriteQueue queue;
    private final Keyspace keyspace;
    private final Setting<Boolean> timestamps;
    private final HistoryNotes.Writer notes = new HistoryNotes.Writer();
    private Supplier<@Nullable DataHistory> history = () -> null;
    private Bytes mark = Bytes.EMPTY;
    private boolean inTransaction;
    private boolean listening;
    private int selected;
    private long notedSeconds;

    EffectAppender(WriteQueue queue, Keyspace keyspace, Config config) {
        this.queue = queue;
        this.keyspace = keyspace;
        timestamps = config.setting(AofOptions.TIMESTAMPS);
    }

    static Bytes timestamp(long unixSeconds) {
        return Bytes.of("#TS:" + unixSeconds + "\r\n");
    }

    /** Repeats the {@code SELECT} and the timestamp before the next effect, so that it can begin another file. */
    void begin(long unnotedCommands) {
        listening = true;
        selected = -1;
        notedSeconds = 0;
        repeatMark();
        notes.beginFile(unnotedCommands);
        noteHistory();
    }

    @Nullable
    DataHistory history() {
        return history.get();
    }

    void recordHistory(Supplier<@Nullable DataHistory> current) {
        history = current;
    }

    /** Notes where the data stands, if that is news. Call it before each batch is written. */
    void noteHistory() {
        DataHistory now = listening && !inTransaction ? history.get() : null;
        Bytes note = now == null ? Bytes.EMPTY : notes.noteFor(now);
        if (!note.isEmpty()) {
            queue.append(note);
        }
    }

    /** Adds an annotation that says where the data stands. It outlasts rewrites. */
    void mark(String text) {
        mark = Bytes.of(AofReader.MARK_PREFIX + text + "\r\n");
        repeatMark();
    }

    private void repeatMark() {
        if (listening && !mark.isEmpty()) {
            queue.append(mark);
        }
    }

    void stop() {
        listening = false;
    }

    @Override
    public boolean isListening() {
        return listening;
    }

    @Override
    public boolean carriesMessages() {
        return false;
    }

    @Override
    public void append(int database, Bytes command) {
        // The keyspace's time stands still in a transaction, so cutting the file at a timestamp splits none.
        long seconds = keyspace.nowMillis() / 1000;
        if (seconds > notedSeconds && timestamps.get()) {
            notedSeconds = seconds;
            queue.append(timestamp(seconds));
        }
        if (database != selected) {
            selected = database;
            queue.append(Requests.encode("SELECT", Integer.toString(database)));
            notes.onCommand();
        }
        queue.append(command);
        notes.onCommand();
        // A script that runs for long lets batches end in the middle of its transaction.
        inTransaction = inTransaction ? !command.equals(Effects.EXEC) : command.equals(Effects.MULTI);
    }
}
