package io.baton.store.rdb;

/** The numbers that the format is made of. */
final class Format {
    static final String MAGIC = "REDIS";
    static final int WRITTEN_VERSION = 10;
    static final int NEWEST_VERSION = 12;
    static final int FIRST_VERSION_WITH_CHECKSUM = 5;

    // Types of value.
    static final int STRING = 0;
    static final int LIST = 1;
    static final int SET = 2;
    static final int ZSET_WITH_TEXT_SCORES = 3;
    static final int HASH = 4;
    static final int ZSET = 5;
    static final int OLD_MODULE = 6;
    static final int MODULE = 7;
    static final int HASH_ZIPMAP = 9;
    static final int LIST_ZIPLIST = 10;
    static final int SET_INTSET = 11;
    static final int ZSET_ZIPLIST = 12;
    static final int HASH_ZIPLIST = 13;
    static final int LIST_OF_ZIPLISTS = 14;
    static final int STREAM_1 = 15;
    static final int HASH_LISTPACK = 16;
    static final int ZSET_LISTPACK = 17;
    static final int LIST_OF_LISTPACKS = 18;
    static final int STREAM_2 = 19;
    static final int SET_LISTPACK = 20;
    static final int STREAM_3 = 21;
    static final int FIRST_HASH_WITH_TTLS = 22;
    static final int LAST_HASH_WITH_TTLS = 25;

    // What stands between values.
    static final int SLOT_INFO = 244;
    static final int FUNCTION = 245;
    static final int OLD_FUNCTION = 246;
    static final int MODULE_AUX = 247;
    static final int IDLE = 248;
    static final int FREQUENCY = 249;
    static final int AUX = 250;
    static final int DATABASE_SIZE = 251;
    static final int EXPIRY_MILLIS = 252;
    static final int EXPIRY_SECONDS = 253;
    static final int SELECT = 254;
    static final int END = 255;

    // The first byte of a length, or of a string that is not stored as it is.
    static final int LENGTH_14_BITS = 0x40;
    static final int LENGTH_32_BITS = 0x80;
    static final int LENGTH_64_BITS = 0x81;
    static final int INTEGER_8_BITS = 0xC0;
    static final int INTEGER_16_BITS = 0xC1;
    static final int INTEGER_32_BITS = 0xC2;
    static final int COMPRESSED = 0xC3;

    // The flags of an entry in a stream's node.
    static final int ENTRY_DELETED = 1;
    static final int ENTRY_HAS_FIRST_FIELDS = 2;

    private Format() {}
}
