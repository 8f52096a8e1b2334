package io.baton.it.fuzz;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Request;
import io.baton.server.aof.AofException;
import io.baton.server.aof.AofReader;
import io.baton.server.aof.Manifest;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A file or a manifest is refused with a reason, or what is kept of it reads back the same. */
public final class AofTarget {
    private AofTarget() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        checkCommands(input);
        checkManifest(Bytes.wrap(input).toString());
    }

    private static void checkCommands(byte[] file) throws IOException {
        var reader = new AofReader(new ByteArrayInputStream(file), 0);
        List<List<Bytes>> whole = new ArrayList<>();
        List<List<Bytes>> read = new ArrayList<>();
        try {
            for (Request command = reader.next(); command != null; command = reader.next()) {
                read.add(command.words());
                if (reader.wholeBytes() == reader.offset()) {
                    whole.addAll(read);
                    read.clear();
                }
            }
            assertThat(reader.isTruncated()).isEqualTo(reader.wholeBytes() < file.length);
        } catch (AofException refusal) {
            assertThat(reader.commandOffset()).isBetween(reader.wholeBytes(), file.length - 1L);
        }

        var again = new AofReader(new ByteArrayInputStream(file, 0, (int) reader.wholeBytes()), 0);
        for (List<Bytes> command : whole) {
            assertThat(requireNonNull(again.next()).words()).isEqualTo(command);
        }
        assertThat(again.next()).isNull();
        assertThat(again.isTruncated()).isFalse();
    }

    private static void checkManifest(String text) throws IOException {
        Manifest manifest;
        try {
            manifest = Manifest.parse(text.lines().toList());
        } catch (AofException refusal) {
            return;
        }
        List<String> written = manifest.format().lines().toList();
        // Quoting can take a name beyond the length of a line.
        if (!written.isEmpty() && written.stream().allMatch(line -> line.length() <= 1024)) {
            assertThat(Manifest.parse(written)).isEqualTo(manifest);
        }
    }
}
