package io.baton.it.differential;

final class HyperLogLogFamily {
    static final Family FAMILY = Family.of("hyperloglogs", "PFADD <hll> [{<value> | <integer>}]", """
            PFADD <hll> {<unix-millis>}
            PFCOUNT {<hll>}
            PFMERGE {<hll>}
            GET <hll>
            PFDEBUG (ENCODING | DECODE) <hll>
            """)
            .rarely("""
            PFADD <hll> <many-random>
            PFDEBUG (TODENSE | GETREG) <hll>
            """);

    private HyperLogLogFamily() {}
}
