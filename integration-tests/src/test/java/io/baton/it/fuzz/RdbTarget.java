package io.baton.it.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.net.Bytes;
import io.baton.server.config.Config;
import io.baton.server.rdb.Annotations;
import io.baton.server.rdb.Payload;
import io.baton.server.rdb.RdbBuffer;
import io.baton.server.rdb.RdbEncoder;
import io.baton.server.rdb.RdbException;
import io.baton.server.rdb.RdbReader;
import io.baton.server.rdb.RdbWriter;
import io.baton.server.store.Entry;
import io.baton.server.store.Expiry;
import io.baton.server.store.Keyspace;
import io.baton.server.store.Snapshot;
import io.baton.server.type.Limits;
import io.baton.server.type.Values;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;

/** A dump or a RESTORE payload is refused with a reason, or gives data that can be saved and read again. */
public final class RdbTarget {
    private static final int PAYLOAD_FOOTER_BYTES = 10;

    private RdbTarget() {}

    /** Input that does not begin like a dump is taken as a payload. Neither has its checksum verified. */
    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        var keyspace = new Keyspace(4, 1);
        var values = new Values(new Limits(new Config(Limits.OPTIONS)));
        keyspace.begin(0, Expiry.IGNORE);
        try {
            if (load(input, keyspace, values)) {
                requireRoundTrip(keyspace, values);
            }
        } finally {
            keyspace.close();
        }
    }

    private static boolean load(byte[] input, Keyspace keyspace, Values values) throws IOException {
        try {
            if (input.length > 0 && input[0] == 'R') {
                new RdbReader(new ByteArrayInputStream(input), keyspace, values).read(false, () -> {});
            } else if (input.length >= PAYLOAD_FOOTER_BYTES) {
                Entry draft = Payload.read(Bytes.wrap(input), keyspace, values);
                keyspace.database(0).put(Bytes.of("key"), draft, Entry.NEVER);
            }
            return true;
        } catch (RdbException refusal) {
            return false;
        } finally {
            keyspace.end();
        }
    }

    private static void requireRoundTrip(Keyspace keyspace, Values values) throws IOException {
        var buffer = new RdbBuffer();
        try (Snapshot snapshot = keyspace.startSnapshot()) {
            var writer = new RdbWriter(snapshot, keyspace, values, Annotations.NONE, 0);
            boolean more = true;
            while (more) {
                more = writer.writeSome(buffer);
            }
        }
        var encoder = new RdbEncoder(false, true);
        var dump = new ByteArrayOutputStream();
        dump.writeBytes(encoder.encode(buffer).toArray());
        dump.writeBytes(encoder.trailer().toArray());

        Keyspace copy = keyspace.sibling();
        try {
            new RdbReader(new ByteArrayInputStream(dump.toByteArray()), copy, values).read(true, () -> {});
            assertThat(copy.keyCount()).isEqualTo(keyspace.keyCount());
        } finally {
            copy.close();
        }
    }
}
