package io.baton.store.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.protocol.Bytes;
import java.io.IOException;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Strings of a dump that are too long for the heap. */
class LongStringsTest {
    @Test
    void aLongCompressedStringIsExpandedAcrossWindows() throws IOException {
        Bytes text = Bytes.of(new Random(2)
                .ints(200_000, 0, 300)
                .mapToObj(word -> "w" + word + " ")
                .collect(Collectors.joining()));
        Bytes packed = new RdbEncoder(true, false).encode(new RdbBuffer().putString(text));
        assertThat(packed.length()).isLessThan(text.length() * 9 / 10);

        try (var input = new RdbInput(packed)) {
            Bytes read = input.readString();
            assertThat(read.isOffHeap() && read.equals(text)).isTrue();
        }
        try (var input = new RdbInput(packed.slice(0, packed.length() - 1))) {
            assertThatThrownBy(input::readString).isInstanceOf(RdbException.class);
        }
    }
}
