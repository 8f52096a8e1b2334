package io.baton.server.client;

import java.util.stream.Stream;

/** A client's switches, each with its letter in {@code CLIENT LIST} if it has one. */
public enum ClientFlag {
    MONITOR("O"),
    REPLICA("S"),
    MASTER("M"),
    SUBSCRIBER("P"),
    IN_MULTI("x"),
    BLOCKED("b"),
    TRACKING("t"),
    REDIRECT_BROKEN("R"),
    BROADCASTS("B"),
    WATCHED_KEY_CHANGED("d"),
    CLOSE_AFTER_REPLY("c"),
    NO_EVICT("e"),
    NO_TOUCH("T"),
    /** In import mode, it sees the keys whose time has passed. */
    IMPORT_SOURCE("I"),
    AUTHENTICATED(""),
    /** Its commands are history being replayed: they pass no gate, never block, and see expired keys. */
    REPLAYS(""),
    /** It replays history, and has met an error after which nothing more may run. */
    HALTED(""),
    /** Its command is a script, and the commands that run in its name are the script's. */
    IN_SCRIPT(""),
    /** Its command is set aside half done, and will go on in a later turn. */
    SUSPENDED(""),
    REPLIES_OFF(""),
    SKIP_NEXT_REPLY("");

    final String letter;

    ClientFlag(String letter) {
        this.letter = letter;
    }

    public static boolean isLetter(int character) {
        return character == 'N'
                || character == 'U'
                || Stream.of(values()).anyMatch(flag -> flag.letter.indexOf(character) >= 0);
    }

    public int bit() {
        return 1 << ordinal();
    }
}
