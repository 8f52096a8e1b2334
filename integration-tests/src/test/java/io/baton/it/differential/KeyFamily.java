package io.baton.it.differential;

final class KeyFamily {
    static final Family FAMILY =
            Family.of("keys", "SET <string> <value> [EX <seconds>]", """
            (DEL | UNLINK | EXISTS | TOUCH) {<key>}
            (TYPE | PERSIST | TTL | PTTL | EXPIRETIME | PEXPIRETIME) <key>
            (EXPIRE <key> <seconds> | PEXPIRE <key> <millis>) [{NX | XX | GT | LT}]
            (EXPIREAT <key> <unix-seconds> | PEXPIREAT <key> <unix-millis>) [{NX | XX | GT | LT}]
            (RENAME | RENAMENX) <key> (<key> | <empty>)
            COPY <key> <key> [{REPLACE | DB <database>}]
            MOVE <key> <database>
            OBJECT (ENCODING | REFCOUNT | IDLETIME | FREQ) <key>
            KEYS <glob>
            SCAN 0 [{MATCH <glob> | COUNT <count> | TYPE (string | list | hash | set | zset | stream | other)}]
            (RANDOMKEY | DBSIZE)
            """).rarely("""
            SELECT <database>
            SWAPDB <database> <database>
            (FLUSHDB | FLUSHALL) [ASYNC | SYNC]
            OBJECT HELP
            """);

    private KeyFamily() {}
}
