package io.baton.it.differential;

final class SortedSetFamily {
    private static final String SOURCES =
            "(#{<zset> | <zset> | <set>} | 2 <zset> (<zset> | <set>) WEIGHTS <float> <float>)"
                    + " [AGGREGATE (SUM | MIN | MAX)]";
    private static final String RANGE = "(<zset> <index> <index> | <zset> <score-bound> <score-bound> BYSCORE"
            + " | <lexset> <lex-bound> <lex-bound> BYLEX) [REV] [LIMIT <index> <index>]";

    static final Family FAMILY = Family.of("sorted-sets", """
            ZADD <zset> {<float> <letter>}
            ZADD <lexset> {0 <letter>}
            """, """
            ZADD <zset> {NX | XX | GT | LT | CH | INCR} {<float> <letter>}
            ZINCRBY <zset> <float> <letter>
            (ZREM | ZMSCORE) <zset> {<letter>}
            (ZSCORE | ZRANK | ZREVRANK) <zset> <letter>
            (ZCARD | OBJECT ENCODING) <zset>
            (ZCOUNT | ZREMRANGEBYSCORE) <zset> <score-bound> <score-bound>
            (ZLEXCOUNT | ZREMRANGEBYLEX) <lexset> <lex-bound> <lex-bound>
            ZREMRANGEBYRANK <zset> <index> <index>
            ZRANGE %2$s [WITHSCORES]
            ZRANGESTORE <zset> %2$s
            (ZRANGE | ZREVRANGE) <zset> (<index> <index> | 0 -1) [WITHSCORES]
            (ZRANGEBYSCORE | ZREVRANGEBYSCORE) <zset> <score-bound> <score-bound> [{WITHSCORES | LIMIT <index> <index>}]
            (ZRANGEBYLEX | ZREVRANGEBYLEX) <lexset> <lex-bound> <lex-bound> [LIMIT <index> <index>]
            (ZUNION | ZINTER) %1$s [WITHSCORES]
            (ZUNIONSTORE | ZINTERSTORE) <zset> %1$s
            (ZDIFF #{<zset> | <set>} [WITHSCORES] | ZDIFFSTORE <zset> #{<zset> | <set>})
            ZINTERCARD #{<zset> | <set>} [LIMIT <count>]
            (ZPOPMIN | ZPOPMAX) <zset> [<count>]
            (BZPOPMIN | BZPOPMAX) {<zset>} <timeout>
            (ZMPOP | BZMPOP <timeout>) #{<zset>} (MIN | MAX) [COUNT <count>]
            ZRANDMEMBER <zset> [<sample> [WITHSCORES]]
            ZSCAN <zset> 0 [{MATCH <glob> | COUNT <count>}]
            """.formatted(SOURCES, RANGE))
            .rarely("(ZADD <zset> <many-scored> | ZADD <lexset> <many-unscored>)")
            .waitingWith("""
            (BZPOPMIN | BZPOPMAX) {<zset>} 0
            BZMPOP 0 #{<zset>} (MIN | MAX) [COUNT <count>]
            """);

    private SortedSetFamily() {}
}
