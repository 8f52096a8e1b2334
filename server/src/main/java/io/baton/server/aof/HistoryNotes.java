package io.baton.server.aof;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.peer.DataHistory;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The annotations that keep the data's history inside the append-only file. Redis passes over them.
 *
 * <p>A full note, {@code #BATON2:=history}, opens each increment and follows each change of lineage. A brief one,
 * {@code #BATON2:+commands offset lastWrite database}, closes each batch of writes. It counts the commands since the
 * note before, so that a file from which somebody has cut one is not taken for what it was.
 */
public final class HistoryNotes {
    /** Without a write, the offset is noted once it has moved this far, so that it stays within a master's backlog. */
    public static final long MAX_UNNOTED_BYTES = 8192;

    static final String PREFIX = "#BATON2:";

    private static final int BRIEF_FIELDS = 4;

    private HistoryNotes() {}

    /** Makes the notes for the file that is being written. */
    static final class Writer {
        private @Nullable DataHistory noted;
        private long commands;

        void onNewFile() {
            noted = null;
        }

        void onCommand() {
            commands++;
        }

        /** The note that brings the file up to this history; empty if none is due. */
        @SuppressWarnings("ReferenceEquality") // Each change makes a new lineage.
        Bytes noteFor(DataHistory now) {
            String note;
            if (noted == null || noted.lineage() != now.lineage()) {
                note = PREFIX + "=" + now.encode() + "\r\n";
            } else if (commands > 0
                    || now.lastWriteOffset() != noted.lastWriteOffset()
                    || now.isExact() != noted.isExact()
                    || now.offset() - noted.offset() >= MAX_UNNOTED_BYTES) {
                note = PREFIX + "+" + commands + " " + now.offset() + " " + now.lastWriteOffset() + " " + now.database()
                        + "\r\n";
            } else {
                return Bytes.EMPTY;
            }
            noted = now;
            commands = 0;
            return Bytes.of(note);
        }
    }

    /** Follows the notes through the files that are loaded, in order. */
    static final class Reader {
        private @Nullable DataHistory noted;
        private long commands;
        private boolean wasEdited;

        /** So many commands, a whole transaction or a single one, have been read. */
        void onCommands(long count) {
            commands += count;
        }

        /** Takes what follows the prefix. */
        void onNote(String note) {
            if (note.startsWith("=")) {
                noted = DataHistory.parse(note.substring(1));
                wasEdited = false;
            } else if (noted != null) {
                readBrief(noted, note);
            }
            commands = 0;
        }

        boolean wasEdited() {
            return wasEdited;
        }

        /** Null if the files have no note. */
        @Nullable
        DataHistory history() {
            return noted != null && (wasEdited || commands > 0) ? noted.asInexact() : noted;
        }

        private void readBrief(DataHistory before, String note) {
            String[] words = note.substring(note.startsWith("+") ? 1 : 0).split(" ", -1);
            long[] numbers = new long[BRIEF_FIELDS];
            Arrays.setAll(
                    numbers, i -> words.length == BRIEF_FIELDS ? Decimal.parse(Bytes.of(words[i])) : Decimal.INVALID);
            wasEdited |= numbers[0] != commands;
            if (numbers[1] >= 0
                    && numbers[2] >= 0
                    && numbers[3] >= DataHistory.INEXACT
                    && numbers[3] <= Integer.MAX_VALUE) {
                noted = new DataHistory(before.lineage(), numbers[1], numbers[2], (int) numbers[3]);
            } else {
                wasEdited = true;
            }
        }
    }
}
