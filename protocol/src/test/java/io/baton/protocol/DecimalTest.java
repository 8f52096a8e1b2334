package io.baton.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DecimalTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "-",
                "+1",
                "01",
                "-0",
                "-01",
                " 1",
                "1 ",
                "1.0",
                "1e3",
                "9223372036854775808",
                "-9223372036854775809",
                "9999999999999999999",
                "18446744073709551617"
            })
    void refusesWhatRedisRefuses(String text) {
        assertThat(Decimal.isInteger(Bytes.of(text))).isFalse();
        assertThat(Decimal.parse(Bytes.of(text))).isEqualTo(Decimal.INVALID);
    }

    @Test
    void agreesWithTheJdkOnNumbersOfEveryLength() {
        var random = new Random(1);
        LongStream edges = LongStream.of(0, -1, 9, 10, Long.MAX_VALUE, Long.MIN_VALUE, Long.MIN_VALUE + 1);
        LongStream others = LongStream.generate(() -> random.nextLong() >> random.nextInt(64));
        LongStream.concat(edges, others.limit(5000)).forEach(number -> {
            byte[] target = new byte[3 + Decimal.MAX_LENGTH];
            Bytes text = Bytes.wrap(target, 3, Decimal.format(number, target, 3) - 3);

            assertThat(text).hasToString(Long.toString(number));
            assertThat(Decimal.isInteger(text)).isTrue();
            assertThat(Decimal.parse(text)).isEqualTo(number);
        });
    }
}
