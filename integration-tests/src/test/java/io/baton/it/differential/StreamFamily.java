package io.baton.it.differential;

final class StreamFamily {
    static final String LAST_ID = "18446744073709551615-18446744073709551615";

    private static final String TRIM = "(MAXLEN [= | ~] <count> | MINID [= | ~] <id>) [LIMIT <count>]";
    private static final String CLAIM_OPTIONS =
            "IDLE (0 | 10000000) | TIME 1000 | RETRYCOUNT <integer> | FORCE | JUSTID | LASTID <id>";

    static final Family FAMILY = Family.of("streams", """
            XADD <stream> <next-id> {<letter> <value>}
            XADD <stream> (<id> | 9-*) a <value>
            XGROUP CREATE <stream> <group> (0 | $ | <id>) [MKSTREAM] [ENTRIESREAD <integer>]
            """, """
            XADD <stream> [NOMKSTREAM] [%1$s] (<next-id> | 9-*) {<letter> <value>}
            XTRIM <stream> %1$s
            XDEL <stream> {<id>}
            (XLEN | XINFO GROUPS) <stream>
            XRANGE <stream> (- + | <id-bound> <id-bound>) [COUNT <count>]
            XREVRANGE <stream> (+ - | <id-bound> <id-bound>) [COUNT <count>]
            XSETID <stream> <id> [{ENTRIESADDED <integer> | MAXDELETEDID <id>}]
            XREAD [COUNT <count>] [BLOCK (2 | -1)] STREAMS (<stream> <id> | <stream> <stream> <id> <id>)
            XREADGROUP GROUP <group> <consumer> [{COUNT <count> | NOACK | BLOCK 2}] STREAMS <stream> (> | > | 0 | <id>)
            XREADGROUP GROUP <group> <consumer> [COUNT <count>] STREAMS (<stream> > | <stream> <stream> > <id>)
            XACK <stream> <group> {<id>}
            XPENDING <stream> <group> [[IDLE <min-idle>] (- + | <id-bound> <id-bound>) <count> [<consumer>]]
            XCLAIM <stream> <group> <consumer> <min-idle> {<id>} [{%2$s}]
            XAUTOCLAIM <stream> <group> <consumer> <min-idle> (- | <id-bound>) [COUNT <small>] [JUSTID]
            XGROUP SETID <stream> <group> (0 | $ | <id>) [ENTRIESREAD <integer>]
            XGROUP ((CREATECONSUMER | DELCONSUMER) <stream> <group> <consumer> | DESTROY <stream> <group>)
            XINFO STREAM <stream> [FULL [COUNT <count>]]
            XINFO CONSUMERS <stream> <group>
            """.formatted(TRIM, CLAIM_OPTIONS))
            .rarely("""
            XADD %s * <letter> <value>
            XADD <stream> %s a b
            (XINFO | XGROUP) HELP
            """.formatted(Keys.CLOCK_STREAM, LAST_ID))
            .waitingWith("""
            XREAD [COUNT <count>] BLOCK 0 STREAMS (<stream> ($ | <id>) | <stream> <stream> $ $)
            XREADGROUP GROUP <group> <consumer> [{COUNT <count> | NOACK}] BLOCK 0 STREAMS <stream> >
            """);

    private StreamFamily() {}
}
