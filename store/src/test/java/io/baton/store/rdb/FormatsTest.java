package io.baton.store.rdb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.protocol.Bytes;
import io.baton.store.codec.Crc64;
import io.baton.store.codec.RdbException;
import io.baton.store.keyspace.Entry;
import java.io.IOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The forms that Redis 7.0 no longer or not yet writes, spelled out byte by byte. */
class FormatsTest {
    private static final String KEY = " 01 6b ";
    private static final String ZIPLIST_A_1 = "10 10000000 0d000000 0200 00 0161 03 f2 ff";
    private static final String LISTPACK_A_1 = "0c 0c000000 0200 816102 0101 ff";
    private static final String STREAM_START = "01 10 00000000000000050000000000000000"
            + " 1d 1d000000 0a00 0101 0001 0101 816602 0001 0201 0001 0001 817602 0401 ff 01 05 00";
    private static final String ID_5_0 = " 00000000000000050000000000000000 ";
    private static final String PENDING = " 01" + ID_5_0 + "0900000000000000 02 01 0163 0800000000000000";
    private static final String STREAM = "stream [5-0[f, v], g at 5-0 read 1,"
            + " Pending[id=5-0, reader=c, deliveredMillis=9, deliveries=2]] last 5-0 added 1";

    static Stream<Arguments> forms() {
        return Stream.of(
                Arguments.of(1, "00" + KEY + "c1 3930", "string 12345"),
                Arguments.of(1, "fd 01000000 00" + KEY + "0176", "string@1000 v"),
                Arguments.of(3, "fc e903000000000000 00" + KEY + "c3 05 0a 0061 e0 00 00", "string@1001 aaaaaaaaaa"),
                Arguments.of(2, "03" + KEY + "03 0161 03312e35 0162 fe 0163 ff", "zset [c=-inf, a=1.5, b=inf]"),
                Arguments.of(2, "09" + KEY + "09 01 0161 01 02 62 0000 ff", "hash [a=b]"),
                Arguments.of(2, "0a" + KEY + ZIPLIST_A_1, "list [a, 1]"),
                Arguments.of(
                        6,
                        "0a" + KEY
                                + "27 27000000 1c000000 0500 00feff 03c00080 04f0000080 05d0ffffff7f 06e00000000000000080 ff",
                        "list [-1, -32768, -8388608, 2147483647, -9223372036854775808]"),
                Arguments.of(2, "0b" + KEY + "0c 02000000 02000000 ffff 0100", "set [-1, 1]"),
                Arguments.of(2, "0c" + KEY + ZIPLIST_A_1, "zset [a=1]"),
                Arguments.of(4, "0d" + KEY + ZIPLIST_A_1, "hash [a=1]"),
                Arguments.of(
                        7, "fa 0161 0162 fb 01 00 0e" + KEY + "02" + ZIPLIST_A_1 + ZIPLIST_A_1, "list [a, 1, a, 1]"),
                Arguments.of(
                        9, "f8 05 f9 07 0f" + KEY + STREAM_START + " 01 0167 05 00" + PENDING + " 01" + ID_5_0, STREAM),
                Arguments.of(10, "12" + KEY + "02 01 0178 02" + LISTPACK_A_1, "list [x, a, 1]"),
                Arguments.of(11, "14" + KEY + LISTPACK_A_1, "set [1, a]"),
                Arguments.of(
                        12,
                        "f4 00 01 00 15" + KEY + STREAM_START + " 0500 0000 01 01 0167 05 00 01" + PENDING
                                + " 0700000000000000 01" + ID_5_0,
                        STREAM));
    }

    @ParameterizedTest
    @MethodSource("forms")
    void readsEveryForm(int version, String body, String expected) throws IOException {
        try (Data data = Data.loadedFrom(dump(version, body))) {
            assertThat(data.contents()).isEqualTo(Map.of("0:k", expected));
        }
    }

    @ParameterizedTest
    @MethodSource("forms")
    void refusesEveryTruncation(int version, String body) {
        byte[] whole = dump(version, body);
        for (int length = 0; length < whole.length; length++) {
            byte[] cut = Arrays.copyOf(whole, length);
            assertThatThrownBy(() -> Data.loadedFrom(cut))
                    .isInstanceOf(RdbException.class)
                    .hasMessageContaining("at offset");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            12 | 07 016b 81 45e25238df912c03            | a value of the module type ReJSON-RL, which Baton cannot hold (in key "k")
            12 | f7 81 45e25238df912c03                 | data of the module ReJSON-RL
            14 | 1c 016b                                | an array, which Baton cannot hold (in key "k")
            15 | 1d 016b                                | a value of type 29 in version 15 of the format, which Baton cannot hold
            10 | 00 016b 80 60000000 76                 | Unexpected EOF
            10 | 00 016b c3 01 80 60000000 00           | a compressed string has an impossible length
            10 | 00 016b c3 02 05 2005                  | a compressed string is corrupt
            10 | 00 016b c3 02 02 0161                  | a compressed string is corrupt
            10 | 00 016b c3 02 02 0061                  | a compressed string is corrupt
            10 | 00 016b c3 04 03 0061 2000             | a compressed string is corrupt
            10 | 00 016b c3 04 0a 0061 e000             | a compressed string is corrupt
            10 | 01 016b 81 7fffffffffffffff 0176       | a length has an unknown encoding
            10 | 02 016b 02 0176 0176                   | a set has a member twice
            10 | 05 016b 01 0176 000000000000f87f       | a score is not a number
            10 | 00 016b 0176 00 016b 0176              | duplicated key
            10 | fe 09                                  | more than 3 databases
            """)
    void namesWhatItRefuses(int version, String body, String message) {
        assertThatThrownBy(() -> Data.loadedFrom(dump(version, body)))
                .isInstanceOf(RdbException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aFlippedBitFailsTheChecksum() {
        try (var data = new Data()) {
            data.keyspace.database(0).putString(Bytes.of("key"), Bytes.of("value"), Entry.NEVER);
            byte[] dump = data.dump(() -> {});
            dump[dump.length - 10] ^= 1;
            assertThatThrownBy(() -> Data.loadedFrom(dump)).hasMessageContaining("Wrong RDB checksum");
        }
    }

    @Test
    void theChecksumHasThePublishedCheckValue() {
        assertThat(Crc64.update(0, Bytes.of("123456789").array(), 0, 9)).isEqualTo(0xe9c6d914c4b8d9caL);
    }

    /** A checksum of zero means none. */
    private static byte[] dump(int version, String body) {
        String hex = HexFormat.of()
                        .formatHex(Bytes.of(String.format("REDIS%04d", version)).array()) + "fe00" + body + "ff";
        return HexFormat.of().parseHex(hex.replace(" ", "") + (version < 5 ? "" : "00".repeat(8)));
    }
}
