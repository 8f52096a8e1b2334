package io.baton.server.aof;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.peer.DataHistory;
import io.baton.store.rdb.DumpMetadata;
import org.jspecify.annotations.Nullable;

/**
 * The annotations that keep the data's history inside the append-only file. Redis passes over them.
 *
 * <p>A full note, {@code #BATON2:commands history}, opens each increment and follows each change of lineage. A brief one,
 * {@code #BATON2:commands offset lastWrite database}, closes each batch of writes. Each counts the commands since the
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

        /** The file ends with so many commands that no note follows. */
        void beginFile(long unnotedCommands) {
            noted = null;
            commands = unnotedCommands;
        }

        void onCommand() {
            commands++;
        }

        /** The note that brings the file up to this history; empty if none is due. */
        @SuppressWarnings("ReferenceEquality") // Each change makes a new lineage.
        Bytes noteFor(DataHistory now) {
            String note;
            if (noted == null || noted.lineage() != now.lineage()) {
                note = PREFIX + commands + " " + now.encode() + "\r\n";
            } else if (commands > 0
                    || now.lastWriteOffset() != noted.lastWriteOffset()
                    || now.isExact() != noted.isExact()
                    || now.offset() - noted.offset() >= MAX_UNNOTED_BYTES) {
                note = PREFIX + commands + " " + now.offset() + " " + now.lastWriteOffset() + " " + now.database()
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
        private @Nullable DataHistory historyOfBase;
        private long unnotedInEarlierFiles;
        private boolean wasEdited;

        /** What the base says of itself, if it is a dump. */
        void onBase(DumpMetadata base) {
            wasEdited = !base.isAofBase();
            historyOfBase = DataHistory.parse(base.history());
        }

        void onNextFile() {
            unnotedInEarlierFiles += commands;
            commands = 0;
        }

        /** So many commands, a whole transaction or a single one, have been read. */
        void onCommands(long count) {
            commands += count;
        }

        /** Takes what follows the prefix. */
        void onNote(String note) {
            String[] words = note.split(" ", -1);
            DataHistory next = words.length == 2 ? DataHistory.parse(words[1]) : readBrief(words);
            boolean contradictsBase = noted == null
                    && historyOfBase != null
                    && commands + unnotedInEarlierFiles == 0
                    && !historyOfBase.equals(next);
            wasEdited |= next == null || contradictsBase || Decimal.parse(Bytes.of(words[0])) != commands;
            noted = next == null ? noted : next;
            commands = 0;
            unnotedInEarlierFiles = 0;
        }

        /** How many commands end the last file without a note. */
        long unnotedCommands() {
            return commands;
        }

        /** Whether the files are not as they were written. That lasts until they are rewritten. */
        boolean wasEdited() {
            return wasEdited && noted != null;
        }

        /** Null if the files have no note. */
        @Nullable
        DataHistory history() {
            if (noted == null || wasEdited) {
                return noted == null ? null : noted.asInexact();
            }
            return commands + unnotedInEarlierFiles > 0 ? noted.asBeyond() : noted;
        }

        private @Nullable DataHistory readBrief(String[] words) {
            if (noted == null || words.length != BRIEF_FIELDS) {
                return null;
            }
            long offset = Decimal.parse(Bytes.of(words[1]));
            long lastWriteOffset = Decimal.parse(Bytes.of(words[2]));
            long database = Decimal.parse(Bytes.of(words[3]));
            return offset >= 0
                            && lastWriteOffset >= 0
                            && database >= DataHistory.BEYOND
                            && database <= Integer.MAX_VALUE
                    ? new DataHistory(noted.lineage(), offset, lastWriteOffset, (int) database)
                    : null;
        }
    }
}
