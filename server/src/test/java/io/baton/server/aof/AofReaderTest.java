package io.baton.server.aof;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.Requests;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class AofReaderTest {
    @Test
    void aFileCutAtAnyByteIsWholeUpToItsLastFinishedCommandOrTransaction() throws IOException {
        String set = Requests.encode("SET", "key", "a\r\n#b").toString();
        String transaction = Requests.encode("multi") + set + "#TS:2\r\n" + set + Requests.encode("exec");
        var ends = new TreeSet<>(List.of(0L));
        var file = new StringBuilder();
        for (String unit : List.of("#TS:1\r\n", set, transaction, set)) {
            ends.add((long) file.append(unit).length());
        }

        for (int length = 0; length <= file.length(); length++) {
            var reader = new AofReader(new ByteArrayInputStream(file.toString().getBytes(ISO_8859_1), 0, length), 0);
            for (Request command = reader.next(); command != null; command = reader.next()) {
                assertThat(command.size()).isIn(1, 3);
            }

            assertThat(reader.wholeBytes()).isEqualTo(ends.floor((long) length));
            assertThat(reader.isTruncated()).isEqualTo(!ends.contains((long) length));
        }
    }

    @Test
    void readsAWordLargerThanItsBuffer() throws IOException {
        String large = "0123456789".repeat(30_000);

        var reader = new AofReader(
                new ByteArrayInputStream(Requests.encode("SET", "key", large).toArray()), 0);

        assertThat(requireNonNull(reader.next()).get(2)).hasToString(large);
    }
}
