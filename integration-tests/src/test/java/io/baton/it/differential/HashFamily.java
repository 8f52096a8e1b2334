package io.baton.it.differential;

final class HashFamily {
    static final Family FAMILY = Family.of("hashes", "HSET <hash> {<letter> (<value> | <integer> | <float>)}", """
            HMSET <hash> {<letter> <value>}
            HSETNX <hash> <letter> <value>
            (HGET | HEXISTS | HSTRLEN) <hash> <letter>
            (HMGET | HDEL) <hash> {<letter>}
            (HLEN | OBJECT ENCODING) <hash>
            (HKEYS | HVALS | HGETALL) <hash>
            HINCRBY <hash> <letter> <integer>
            HINCRBYFLOAT <hash> <letter> <float>
            HRANDFIELD <hash> [<sample> [WITHVALUES]]
            HSCAN <hash> 0 [{MATCH <glob> | COUNT <count>}]
            """)
            .rarely("HSET <hash> <many-fields>");

    private HashFamily() {}
}
