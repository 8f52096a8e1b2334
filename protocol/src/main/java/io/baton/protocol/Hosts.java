package io.baton.protocol;

import org.jspecify.annotations.Nullable;

/** How hosts and ports are spelled in the messages between nodes. */
public final class Hosts {
    private static final int MAX_NAME_LENGTH = 255;
    private static final char DELETE = 0x7F;

    private Hosts() {}

    /** The port that the text spells, or -1. */
    public static int port(String text) {
        long port = Decimal.parse(Bytes.of(text));
        return port < 0 || port > 65_535 ? -1 : (int) port;
    }

    /** Whether this can be a name or an IP address, and so is safe in a hello, an event and a line of INFO. */
    public static boolean isWellFormed(String host) {
        return isOneWord(host, '~');
    }

    /** Like {@link #isWellFormed}, but the name need not be ASCII. */
    public static boolean isOneWord(String host) {
        return isOneWord(host, Character.MAX_VALUE);
    }

    public static boolean canBeDialed(Address address) {
        return address.port() > 0 && isWellFormed(address.host());
    }

    /** Whether this is not a name, and so needs no lookup. */
    public static boolean isIpAddress(String host) {
        int dots = 0;
        for (int i = 0; i < host.length(); i++) {
            char c = host.charAt(i);
            if (c == '.') {
                dots++;
            } else if (c < '0' || c > '9') {
                return host.indexOf(':') != host.lastIndexOf(':');
            }
        }
        return dots == 3;
    }

    /** Returns null unless the host is well formed and the port can be dialed. */
    public static @Nullable Address address(String host, String port) {
        int number = port(port);
        return number > 0 && isWellFormed(host) ? new Address(host, number) : null;
    }

    /** The same for what {@link Address#toString} wrote. */
    public static @Nullable Address address(String hostAndPort) {
        int colon = hostAndPort.lastIndexOf(':');
        String host = hostAndPort.substring(0, Math.max(0, colon));
        boolean isBracketed = host.startsWith("[") && host.endsWith("]");
        return address(isBracketed ? host.substring(1, host.length() - 1) : host, hostAndPort.substring(colon + 1));
    }

    private static boolean isOneWord(String host, char highest) {
        for (int i = 0; i < host.length(); i++) {
            char c = host.charAt(i);
            if (c <= ' ' || c == ',' || c == DELETE || c > highest) {
                return false;
            }
        }
        return !host.isEmpty() && host.length() <= MAX_NAME_LENGTH;
    }
}
