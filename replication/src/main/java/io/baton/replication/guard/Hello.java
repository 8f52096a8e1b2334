package io.baton.replication.guard;

import io.baton.protocol.Address;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a sentinel publishes on every server of a group: who it is, and whom it takes for the master. */
record Hello(Address sentinel, long currentEpoch, String group, Address master, long configEpoch) {
    private static final String NAME = "([^,\\s\\p{Cntrl}]{1,255})";
    private static final String PORT = "(\\d{1,5})";
    private static final String EPOCH = "(\\d{1,18})";
    private static final Pattern FORMAT =
            Pattern.compile(String.join(",", NAME, PORT, NAME, EPOCH, NAME, NAME, PORT, EPOCH));

    /** Returns null for any other message. */
    static @Nullable Hello parse(String message) {
        Matcher hello = FORMAT.matcher(message);
        if (!hello.matches()) {
            return null;
        }
        var sentinel = new Address(hello.group(1), Integer.parseInt(hello.group(2)));
        var master = new Address(hello.group(6), Integer.parseInt(hello.group(7)));
        return Math.max(sentinel.port(), master.port()) > 65_535
                ? null
                : new Hello(
                        sentinel,
                        Long.parseLong(hello.group(4)),
                        hello.group(5),
                        master,
                        Long.parseLong(hello.group(8)));
    }
}
