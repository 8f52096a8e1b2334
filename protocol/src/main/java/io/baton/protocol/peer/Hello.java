package io.baton.protocol.peer;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.protocol.Hosts;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The message that a sentinel publishes on every server of a group: who it is, and whom it takes for the master. */
public record Hello(
        Address sender, String senderId, long currentEpoch, String group, Address master, long configEpoch) {
    public static final String CHANNEL = "__sentinel__:hello";

    private static final int FIELDS = 8;

    /** Returns null for any other message, and for a hello with an address that cannot be dialed. */
    public static @Nullable Hello parse(String text) {
        Hello hello = parseLeniently(text);
        return hello != null && Hosts.canBeDialed(hello.sender) && Hosts.canBeDialed(hello.master) ? hello : null;
    }

    /** Like {@link #parse}, for a server, which is watched also by a sentinel with port 0 or a name that is not ASCII. */
    public static @Nullable Hello parseLeniently(String text) {
        String[] fields = text.split(",", -1);
        int count = fields.length;
        if (count < FIELDS) {
            return null;
        }
        Address sender = address(fields[0], fields[1]);
        Address master = address(fields[count - 3], fields[count - 2]);
        long currentEpoch = Decimal.parse(Bytes.of(fields[3]));
        long configEpoch = Decimal.parse(Bytes.of(fields[count - 1]));
        if (sender == null
                || master == null
                || !Hosts.isWellFormed(fields[2])
                || !Epochs.isValid(currentEpoch)
                || !Epochs.isValid(configEpoch)) {
            return null;
        }
        // Only the group's name can hold commas.
        String group = count == FIELDS ? fields[4] : String.join(",", Arrays.copyOfRange(fields, 4, count - 3));
        return new Hello(sender, fields[2], currentEpoch, group, master, configEpoch);
    }

    public String encode() {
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

    private static @Nullable Address address(String host, String port) {
        int number = Hosts.port(port);
        return number >= 0 && Hosts.isOneWord(host) ? new Address(host, number) : null;
    }
}
