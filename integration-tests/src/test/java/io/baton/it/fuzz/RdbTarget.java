package io.baton.it.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.jdk.JdkWorkers;
import io.baton.protocol.Bytes;
import io.baton.store.codec.RdbBuffer;
import io.baton.store.codec.RdbDialect;
import io.baton.store.codec.RdbEncoder;
import io.baton.store.codec.RdbException;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.ExpiryPolicy;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.keyspace.Snapshot;
import io.baton.store.rdb.DumpMetadata;
import io.baton.store.rdb.DumpPayload;
import io.baton.store.rdb.RdbReader;
import io.baton.store.rdb.RdbWriter;
import io.baton.store.type.BuiltInTypes;
import io.baton.store.value.EncodingLimits;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;

/** A dump or a RESTORE payload is refused with a reason, or gives data that can be saved and read again. */
public final class RdbTarget {
    private static final int PAYLOAD_FOOTER_BYTES = 10;

    private RdbTarget() {}

    /** Input that does not begin like a dump is taken as a payload. Neither has its checksum verified. */
    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        var keyspace = new Keyspace(4, 1, BuiltInTypes.with(EncodingLimits.DEFAULTS));

        keyspace.begin(0, ExpiryPolicy.IGNORE);
        try {
            if (load(input, keyspace)) {
                requireRoundTrip(keyspace);
            }
        } finally {
            keyspace.close();
        }
    }

    private static boolean load(byte[] input, Keyspace keyspace) throws IOException {
        try {
            if (input.length > 0 && input[0] == 'R') {
                new RdbReader(new ByteArrayInputStream(input), keyspace, new JdkWorkers()).read(false, () -> {});
            } else if (input.length >= PAYLOAD_FOOTER_BYTES) {
                Entry draft = DumpPayload.read(Bytes.wrap(input), keyspace);
                keyspace.database(0).put(Bytes.of("key"), draft, Entry.NEVER);
            }
            return true;
        } catch (RdbException refusal) {
            return false;
        } finally {
            keyspace.end();
        }
    }

    private static void requireRoundTrip(Keyspace keyspace) throws IOException {
        var buffer = new RdbBuffer();
        try (Snapshot snapshot = keyspace.startSnapshot()) {
            var writer = new RdbWriter(snapshot, keyspace, DumpMetadata.NONE, 0, RdbDialect.REDIS);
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
            new RdbReader(new ByteArrayInputStream(dump.toByteArray()), copy, new JdkWorkers()).read(true, () -> {});
            assertThat(copy.keyCount()).isEqualTo(keyspace.keyCount());
        } finally {
            copy.close();
        }
    }
}
