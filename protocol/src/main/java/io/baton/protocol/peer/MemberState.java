package io.baton.protocol.peer;

import java.util.List;

/** What a server in durable mode is doing, as {@code sync_state} reports it. */
public enum MemberState {
    /** A master that takes writes. */
    LEADING("leading"),
    /** A master that holds writes back, because it expects a majority soon. */
    WAITING("waiting"),
    /** An elected master that refuses writes until the replicas that are syncing have finished. */
    SYNCING("syncing"),
    /** A master that has given up waiting for a majority, and sees none on its way. */
    REFUSING("refusing"),
    /** A replica that does not follow an elected master yet. */
    JOINING("joining"),
    /** A replica that lacks some of what its master's epoch began with. */
    CATCHING_UP("catching-up"),
    /** A replica that counts toward its master's majority. */
    FOLLOWING("following"),
    /** A state that this version does not know. */
    UNKNOWN("unknown");

    private static final List<MemberState> ALL = List.of(values());

    private final String spelling;

    MemberState(String spelling) {
        this.spelling = spelling;
    }

    static MemberState parse(String text) {
        return ALL.stream()
                .filter(state -> state.spelling.equals(text))
                .findAny()
                .orElse(UNKNOWN);
    }

    public String spelling() {
        return spelling;
    }
}
