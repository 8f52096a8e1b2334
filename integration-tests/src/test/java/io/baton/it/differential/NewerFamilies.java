package io.baton.it.differential;

import io.baton.it.harness.NewerServer;
import java.util.List;
import java.util.stream.Stream;

/** The commands and arguments that came after Redis 7.0, by the server that is the reference for them. */
final class NewerFamilies {
    private static final String TIME = "EX <seconds> | PX <millis> | EXAT <unix-seconds> | PXAT <unix-millis>";
    private static final String FIELDS = "FIELDS #{<letter>}";
    private static final String POLICY = "[KEEPREF | DELREF | ACKED]";
    private static final String HASH_FILLS = """
  HSET <hash> {<letter> (<value> | <integer>)}
  HPEXPIREAT <hash> <unix-millis> FIELDS 2 <letter> <letter>
  """;
    private static final String STREAM_FILLS = """
  XADD <stream> <next-id> {<letter> <value>}
  XGROUP CREATE <stream> <group> 0 MKSTREAM
  XREADGROUP GROUP <group> <consumer> COUNT 2 STREAMS <stream> >
  """;

    private static final Family FIELD_EXPIRY =
            Family.of("field-expiry", HASH_FILLS, """
  (HEXPIRE <hash> <seconds> | HPEXPIRE <hash> <millis>) [NX | XX | GT | LT] %1$s
  (HEXPIREAT <hash> <unix-seconds> | HPEXPIREAT <hash> <unix-millis>) [NX | XX | GT | LT] %1$s
  (HTTL | HPTTL | HEXPIRETIME | HPEXPIRETIME | HPERSIST) <hash> %1$s
  (HINCRBY <hash> <letter> <integer> | HINCRBYFLOAT <hash> <letter> <float> | HDEL <hash> {<letter>})
  (HLEN | HGETALL) <hash>
  HSCAN <hash> 0 NOVALUES
  (COPY <hash> <hash> REPLACE | RENAME <hash> <hash> | DUMP <hash> | RESTORE <hash> 0 <payload> REPLACE)
  """.formatted(FIELDS)).rarely("HSET <hash> <many-fields>");

    private static final Family ARGUMENTS_OF_7_4 = Family.of("arguments-of-7.4", """
  ZADD <zset> {<float> <letter>}
  XADD <stream> <next-id> <letter> <value>
  """, """
  (ZRANK | ZREVRANK) <zset> <letter> WITHSCORE
  XREAD [COUNT <count>] STREAMS <stream> +
  """);

    private static final Family FIELD_ACCESS = Family.of("field-access", HASH_FILLS, """
  HGETDEL <hash> %2$s
  HGETEX <hash> [%1$s | PERSIST] %2$s
  HSETEX <hash> [FNX | FXX] [%1$s | KEEPTTL] FIELDS #{<letter> <value>}
  HPEXPIRETIME <hash> FIELDS 3 a b c
  """.formatted(TIME, FIELDS));

    private static final Family STRINGS_OF_8 =
            Family.of("strings-of-8", "SET <string> (<value> | <small>) [EX 100000]", """
  SET <string> <value> ((IFEQ | IFNE) <value> | (IFDEQ | IFDNE) E6C632B61E964E1F) [GET] [EX <seconds> | KEEPTTL]
  DELEX <key> [(IFEQ | IFNE) <value> | (IFDEQ | IFDNE) e6c632b61e964e1f]
  (DIGEST | PEXPIRETIME) <string>
  INCREX <string> [BYINT <integer>] [LBOUND <integer>] [UBOUND <integer>] [SATURATE] [EX <seconds> [ENX] | PERSIST]
  INCREX <string> BYFLOAT <float> [LBOUND <float>] [UBOUND <float>] [SATURATE]
  MSETEX #{<string> <value>} [NX | XX] [KEEPTTL]
  BITOP (DIFF | DIFF1 | ANDOR | ONE) <string> {<string>}
  """);

    private static final Family COUNTING = Family.of("counting", "ZADD <zset> {<small> <letter>}", """
  (ZUNION | ZINTER) 2 <zset> <zset> [WEIGHTS <small> <small>] AGGREGATE COUNT WITHSCORES
  (ZUNIONSTORE | ZINTERSTORE) <zset> #{<zset>} AGGREGATE COUNT
  """);

    private static final Family STREAMS_OF_8 = Family.of("streams-of-8", STREAM_FILLS, """
  (XDELEX <stream> | XACKDEL <stream> <group>) %1$s IDS #{<id>}
  XTRIM <stream> (MAXLEN <count> | MINID <id>) %1$s
  XADD <stream> %1$s MAXLEN <count> <next-id> a b
  XACK <stream> <group> {<id>}
  XPENDING <stream> <group> [- + 10]
  XRANGE <stream> - +
  """.formatted(POLICY));

    private static final Family RELEASES = Family.of("releases", STREAM_FILLS, """
  XNACK <stream> <group> (SILENT | FAIL | FATAL) IDS #{<id>} [RETRYCOUNT <small>]
  XCLAIM <stream> <group> <consumer> 5000000 {<id>} JUSTID
  XACK <stream> <group> {<id>}
  XPENDING <stream> <group> [- + 10]
  """);

    private static final Family OF_VALKEY = Family.of("of-valkey", """
  SET <string> <value>
  ZADD <zset> {<small> <letter>}
  GEOADD <geo> {<position> <place>}
  """, """
  SET <string> <value> IFEQ <value> [GET]
  DELIFEQ <string> <value>
  BITCOUNT <string> <index>
  ZSCAN <zset> 0 NOSCORES
  MSETEX #{<string> <value>} [NX | XX] [EX <seconds> | KEEPTTL]
  GEOSEARCH <geo> BYPOLYGON (3 11 36 17 37 13 40 | 5 11 36 17 36 14 38 17 40 11 40) ASC [WITHDIST]
  """);

    private NewerFamilies() {}

    static List<Family> of(NewerServer server) {
        return switch (server) {
            case REDIS_7_4 ->
                Stream.concat(Family.all().stream(), Stream.of(FIELD_EXPIRY, ARGUMENTS_OF_7_4))
                        .toList();
            case REDIS_8 -> List.of(FIELD_ACCESS, STRINGS_OF_8, COUNTING, STREAMS_OF_8, RELEASES);
            case VALKEY_9 -> List.of(OF_VALKEY);
        };
    }

    static List<Family> withFieldExpiry() {
        return List.of(FIELD_EXPIRY, FIELD_ACCESS);
    }

    /** Those whose effects Redis 7.0 can hold. */
    static List<Family> withoutFieldExpiry() {
        return List.of(STRINGS_OF_8, COUNTING, STREAMS_OF_8, RELEASES, OF_VALKEY);
    }
}
