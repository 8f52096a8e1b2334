package io.baton.it.differential;

final class DumpFamily {
    static final Family FAMILY = Family.of("dumps", "SET <string> <value>", """
            DUMP <key>
            DUMP <key>
            RESTORE <key> (0 | <millis>) <payload> [{REPLACE | IDLETIME <integer> | FREQ <integer>}]
            (RESTORE | RESTORE-ASKING) <key> <unix-millis> <payload> ABSTTL [REPLACE]
            MIGRATE 127.0.0.1 <sink> (<key> (0 | 1) 20000 [{COPY | REPLACE}] | <empty> 0 20000 [COPY] REPLACE KEYS {<key>})
            """);

    private DumpFamily() {}
}
