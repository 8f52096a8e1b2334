package io.baton.server.data;

import io.baton.protocol.Bytes;
import io.baton.server.command.CommandException;
import io.baton.store.keyspace.StringValue;
import io.baton.store.keyspace.Xxh3;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The ways in which a write can depend on the string that its key holds. */
enum ValueCondition {
    IFEQ(true, false),
    IFNE(false, false),
    IFDEQ(true, true),
    IFDNE(false, true);

    static final String SYNTAX = "IFEQ=ifeq-value|IFNE=ifne-value|IFDEQ=ifdeq-digest|IFDNE=ifdne-digest";

    private static final List<ValueCondition> ALL = List.of(values());
    private static final int DIGEST_LENGTH = 16;

    private final boolean wantsMatch;
    private final boolean byDigest;

    ValueCondition(boolean wantsMatch, boolean byDigest) {
        this.wantsMatch = wantsMatch;
        this.byDigest = byDigest;
    }

    static @Nullable ValueCondition named(Bytes word) {
        for (int i = 0; i < ALL.size(); i++) {
            if (word.is(ALL.get(i).name())) {
                return ALL.get(i);
            }
        }
        return null;
    }

    static String digestOf(StringValue value) {
        return HexFormat.of().toHexDigits(Xxh3.of(value.bytes()));
    }

    /** A missing key matches nothing. */
    boolean holds(@Nullable StringValue value, Bytes operand) {
        if (value == null) {
            return !wantsMatch;
        }
        CommandException.refuseIf(
                byDigest && operand.length() != DIGEST_LENGTH, "must be exactly 16 hexadecimal characters");
        return wantsMatch
                == (byDigest
                        ? operand.is(digestOf(value))
                        : value.length() == operand.length() && value.bytes().equals(operand));
    }
}
