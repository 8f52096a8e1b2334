package io.baton.replication;

import java.util.ArrayDeque;

/** Remembers which database the stream had selected at recent offsets, so that a part of it can stand alone. */
final class SelectedDatabases {
    static final int UNKNOWN = -1;

    private static final int MAX_SELECTIONS = 8192;

    private record Selection(long offset, int database) {}

    private final ArrayDeque<Selection> selections = new ArrayDeque<>();

    void restartAt(long offset, int database) {
        selections.clear();
        add(offset, database);
    }

    /** The commands from this offset on are for this database. */
    void add(long offset, int database) {
        if (selections.size() == MAX_SELECTIONS) {
            selections.removeFirst();
        }
        selections.addLast(new Selection(offset, database));
    }

    int at(long offset) {
        int database = UNKNOWN;
        for (Selection selection : selections) {
            database = selection.offset() <= offset ? selection.database() : database;
        }
        return database;
    }
}
