package io.baton.server.data;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.ClientOptions;
import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import io.baton.server.config.Config;
import io.baton.server.config.Setting;

/** The limit on strings that commands build up. */
final class MaxStringLength {
    /** A string lies in one buffer. */
    private static final long LARGEST = Integer.MAX_VALUE - (1 << 28);

    private final Setting<Long> configured;

    MaxStringLength(Config config) {
        configured = config.setting(ClientOptions.PROTO_MAX_BULK_LEN);
    }

    /** The master has applied its own limit, and a replica must not differ. */
    long bytes(Call call) {
        return call.client().is(ClientFlag.REPLAYS) ? LARGEST : Math.min(LARGEST, configured.get());
    }

    /** Reads an offset, in steps of so many bits, that must lie within the longest string. Returns it in bits. */
    long bitOffset(Call call, Bytes word, int step) {
        long steps = Decimal.parse(word);
        if (steps < 0 || steps > (bytes(call) * Byte.SIZE - 1) / step) {
            throw CommandException.error("bit offset is not an integer or out of range");
        }
        return steps * step;
    }

    /** Returns the sum, if a string may be that long. */
    int check(Call call, long length, long added) {
        if (length > bytes(call) - added) {
            throw CommandException.error("string exceeds maximum allowed size (proto-max-bulk-len)");
        }
        return (int) (length + added);
    }
}
