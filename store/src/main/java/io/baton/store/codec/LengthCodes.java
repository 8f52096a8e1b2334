package io.baton.store.codec;

/** The first byte of a length in a dump, or of a string that is not stored as it is. */
final class LengthCodes {
    static final int LENGTH_14_BITS = 0x40;
    static final int LENGTH_32_BITS = 0x80;
    static final int LENGTH_64_BITS = 0x81;
    static final int INTEGER_8_BITS = 0xC0;
    static final int INTEGER_16_BITS = 0xC1;
    static final int INTEGER_32_BITS = 0xC2;
    static final int COMPRESSED = 0xC3;

    private LengthCodes() {}
}
