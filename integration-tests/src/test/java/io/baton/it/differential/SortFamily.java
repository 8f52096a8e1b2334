package io.baton.it.differential;

final class SortFamily {
    private static final String SOURCE = "(<list> | <set> | <zset>)";
    private static final String OPTIONS =
            "LIMIT <index> <index> | ASC | DESC | GET (# | number:* | hash:*->a | nothing)";

    // Redis leaves the order of equal weights to qsort when they are compared as text, so ALPHA never meets BY here.
    static final Family FAMILY =
            Family.of("sort", """
            (RPUSH <list> | SADD <set>) {0 | 1 | 2 | <small>}
            ZADD <zset> {<small> <small>}
            (SET <number> | HSET <hash> a) <small>
            """, """
            (SORT | SORT_RO) %1$s [{%2$s}] [ALPHA]
            (SORT | SORT_RO) %1$s BY (number:* | hash:*->a | nosort) [{%2$s}]
            SORT %1$s [ALPHA | BY (number:* | hash:*->a | nosort)] [{%2$s}] STORE <list>
            """.formatted(SOURCE, OPTIONS)).rarely("RPUSH <list> {<value> | <float>}");

    private SortFamily() {}
}
