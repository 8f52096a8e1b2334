package io.baton.server.command;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GlobTest {
    @ParameterizedTest
    @CsvSource(delimiter = ' ', textBlock = """
            h?llo hello true
            h*llo hllo true
            h[ae]llo hillo false
            h[^e]llo hallo true
            h[z-a]llo hbllo true
            h\\*llo h*llo true
            h\\*llo hello false
            *a*b xaxbx false
            a[bc ab true
            a\\ a\\ true
            """)
    void matchesAsRedisDoes(String pattern, String text, boolean expected) {
        assertThat(Glob.matches(Bytes.of(pattern), Bytes.of(text))).isEqualTo(expected);
    }

    @Test
    void aPatternThatWouldBacktrackForEverStillEnds() {
        assertThat(Glob.matches(Bytes.of("a*".repeat(5_000) + "b"), Bytes.of("a".repeat(10_000))))
                .isFalse();
    }
}
