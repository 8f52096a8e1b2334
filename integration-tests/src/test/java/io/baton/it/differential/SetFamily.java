package io.baton.it.differential;

final class SetFamily {
    static final Family FAMILY = Family.of("sets", "SADD <set> ({<small>} | {<integer>} | {<value>})", """
            (SREM | SMISMEMBER) <set> {<value> | <small>}
            SISMEMBER <set> (<value> | <small>)
            (SCARD | SMEMBERS | OBJECT ENCODING) <set>
            SMOVE <set> <set> (<value> | <small>)
            (SINTER | SUNION | SDIFF) {<set>}
            (SINTERSTORE | SUNIONSTORE | SDIFFSTORE) <set> {<set>}
            SINTERCARD #{<set>} [LIMIT <count>]
            SPOP <set> [<count>]
            SRANDMEMBER <set> [<sample>]
            SSCAN <set> 0 [{MATCH <glob> | COUNT <count>}]
            """)
            .rarely("SADD <set> (<many-integers> | <many-members>)");

    private SetFamily() {}
}
