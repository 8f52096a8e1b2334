package io.baton.protocol.resp;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Bytes;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WordsTest {
    @Test
    void readsQuotesAndEscapes() {
        assertThat(split(" set\tkey  value\r")).containsExactly("set", "key", "value");
        assertThat(split("\"a b\" '' \"\"")).containsExactly("a b", "", "");
        assertThat(split("\"\\x41\\n\\q\\xZZ\\\"\"")).containsExactly("A\nqxZZ\"");
        assertThat(split("'it\\'s \\n'")).containsExactly("it's \\n");
        assertThat(split("pre\"fix ed\" back\\slash")).containsExactly("prefix ed", "back\\slash");
    }

    @Test
    void formFeedAndVerticalTabPrecedeAWordButDoNotEndOne() {
        assertThat(split("\fa\fb\013c \"d\"\fe")).containsExactly("a\fb\013c", "d", "e");
    }

    @ParameterizedTest
    @ValueSource(strings = {"\"open", "'open", "\"a\"b", "'a'b", "\"a\\\"", "\"a\\"})
    void refusesUnbalancedQuotes(String line) {
        assertThat(Words.split(Bytes.of(line))).isNull();
    }

    @Test
    void anyBytesQuoteToOnePrintableWord() {
        var random = new Random(1);
        for (int i = 0; i < 3000; i++) {
            byte[] word = new byte[random.nextInt(6)];
            random.nextBytes(word);
            String quoted = Words.quoteIfNeeded(Bytes.wrap(word));

            assertThat(quoted).matches("[ -~]+");
            assertThat(Words.split(Bytes.of(quoted))).containsExactly(Bytes.wrap(word));
        }
    }

    private static List<String> split(String line) {
        return Words.split(Bytes.of(line)).stream().map(Bytes::toString).toList();
    }
}
