package io.baton.sentinel;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The message by which sentinels find each other and spread a group's configuration. */
record Hello(Address sender, String senderId, long currentEpoch, String group, Address master, long configEpoch) {
    private static final int FIELDS = 8;

    static @Nullable Hello parse(String text) {
        String[] fields = text.split(",", -1);
        int count = fields.length;
        if (count < FIELDS) {
            return null;
        }
        Address sender = Hosts.address(fields[0], fields[1]);
        Address master = Hosts.address(fields[count - 3], fields[count - 2]);
        long currentEpoch = Decimal.parse(Bytes.of(fields[3]));
        long configEpoch = Decimal.parse(Bytes.of(fields[count - 1]));
        if (sender == null
                || master == null
                || !Hosts.isWellFormed(fields[2])
                || !LocalSentinel.isEpoch(currentEpoch)
                || !LocalSentinel.isEpoch(configEpoch)) {
            return null;
        }
        // Only the group's name can hold commas.
        String group = count == FIELDS ? fields[4] : String.join(",", Arrays.copyOfRange(fields, 4, count - 3));
        return new Hello(sender, fields[2], currentEpoch, group, master, configEpoch);
    }

    String encode() {
        return sender.host()
                + ','
                + sender.port()
                + ','
                + senderId
                + ','
                + currentEpoch
                + ','
                + group
                + ','
                + master.host()
                + ','
                + master.port()
                + ','
                + configEpoch;
    }
}
