package io.baton.it.differential;

final class BitmapFamily {
    private static final String FIELD = "<field-type> <field-offset>";

    static final Family FAMILY = Family.of("bitmaps", """
            SETBIT <bits> <offset> (1 | 1 | 0 | <small>)
            """, """
            SET <bits> <value>
            GETBIT <bits> <offset>
            BITCOUNT <bits> [<index> <index> [BYTE | BIT]]
            BITPOS <bits> (0 | 1 | 0 | 1 | <small>) [<index> [<index> [BYTE | BIT]]]
            BITOP (AND | OR | XOR | NOT) <bits> {<bits>}
            BITFIELD <bits> [{GET %1$s | (SET | INCRBY) %1$s <integer>}]
            BITFIELD <bits> {OVERFLOW (WRAP | SAT | FAIL) (SET | INCRBY) %1$s <integer>}
            BITFIELD_RO <bits> {GET %1$s | GET %1$s | SET %1$s 1}
            GET <bits>
            """.formatted(FIELD));

    private BitmapFamily() {}
}
