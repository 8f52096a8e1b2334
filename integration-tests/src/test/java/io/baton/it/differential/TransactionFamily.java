package io.baton.it.differential;

/** Only the loose commands. {@link Workload} wraps the commands of every family in whole transactions. */
final class TransactionFamily {
    static final Family FAMILY =
            Family.of("transactions", "SET <string> <value>", """
            WATCH {<string> | <key>}
            (UNWATCH | EXEC | DISCARD)
            (INCR | GET | DEL | PERSIST) <string>
            (EXPIRE <string> <seconds> | RENAME <string> <string>)
            """).rarely("""
            (MULTI junk | NOSUCHCOMMAND {<value>})
            (FLUSHDB | SWAPDB 0 1)
            """);

    private TransactionFamily() {}
}
