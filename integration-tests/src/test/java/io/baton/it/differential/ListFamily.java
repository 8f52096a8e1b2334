package io.baton.it.differential;

final class ListFamily {
    static final Family FAMILY = Family.of("lists", "(LPUSH | RPUSH) <list> {<value>}", """
            (LPUSHX | RPUSHX) <list> {<value>}
            (LPOP | RPOP) <list> [<count>]
            (LLEN | OBJECT ENCODING) <list>
            LINDEX <list> <index>
            LSET <list> <index> <value>
            LRANGE <list> (<index> <index> | 0 -1)
            LTRIM <list> <index> <index>
            LREM <list> <index> <value>
            LINSERT <list> (BEFORE | AFTER) <value> <value>
            LPOS <list> <value> [{RANK <index> | COUNT <count> | MAXLEN <count>}]
            (RPOPLPUSH <list> <list> | LMOVE <list> <list> (LEFT | RIGHT) (LEFT | RIGHT))
            LMPOP #{<list>} (LEFT | RIGHT) [COUNT <count>]
            (BLPOP | BRPOP) {<list>} <timeout>
            (BRPOPLPUSH <list> <list> | BLMOVE <list> <list> (LEFT | RIGHT) (LEFT | RIGHT)) <timeout>
            BLMPOP <timeout> #{<list>} (LEFT | RIGHT) [COUNT <count>]
            """)
            .rarely("RPUSH <list> (<many-members> | <many-integers>)")
            .waitingWith("""
            (BLPOP | BRPOP) {<list>} 0
            (BRPOPLPUSH <list> <list> | BLMOVE <list> <list> (LEFT | RIGHT) (LEFT | RIGHT)) 0
            BLMPOP 0 #{<list>} (LEFT | RIGHT) [COUNT <count>]
            """);

    private ListFamily() {}
}
