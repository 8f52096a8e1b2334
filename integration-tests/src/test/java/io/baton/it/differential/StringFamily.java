package io.baton.it.differential;

final class StringFamily {
    private static final String EXPIRY = "EX <seconds> | PX <millis> | EXAT <unix-seconds> | PXAT <unix-millis>";

    static final Family FAMILY = Family.of("strings", """
            SET <string> <value>
            SET <number> (<integer> | <float>)
            """, """
            SET <string> <value> {NX | XX | GET | KEEPTTL | (%1$s)}
            SET <string> <value> (%1$s)
            GETEX <string> [{PERSIST | %1$s}]
            (GET | GETDEL | STRLEN) (<string> | <number>)
            (SETNX | GETSET | APPEND) (<string> | <number>) <value>
            SETEX <string> <seconds> <value>
            PSETEX <string> <millis> <value>
            (MSET | MSETNX) {<string> <value>}
            MGET {<string> | <key>}
            (INCR | DECR) (<number> | <string>)
            (INCRBY | DECRBY) <number> <integer>
            INCRBYFLOAT <number> <float>
            (GETRANGE | SUBSTR) (<string> | <number>) <index> <index>
            SETRANGE (<string> | <number>) <offset> <value>
            LCS <string> <string> [{LEN | IDX | IDX | WITHMATCHLEN | MINMATCHLEN <integer>}]
            (TTL | PEXPIRETIME | OBJECT ENCODING) (<string> | <number>)
            """.formatted(EXPIRY));

    private StringFamily() {}
}
