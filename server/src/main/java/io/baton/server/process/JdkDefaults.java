package io.baton.server.process;

import java.security.Security;

/** Changes the JDK's settings that hold for the whole process, so only the program does it, and the testkit does not. */
public final class JdkDefaults {
    private JdkDefaults() {}

    /** Must precede the first lookup of a name and the first use of TLS. */
    public static void override() {
        // A host that moves or returns is found at once. The JDK's own security file outranks any flag that says so.
        Security.setProperty("networkaddress.cache.ttl", System.getProperty("sun.net.inetaddr.ttl", "1"));
        Security.setProperty(
                "networkaddress.cache.negative.ttl", System.getProperty("sun.net.inetaddr.negative.ttl", "0"));
        // The name that a client dialed is of no use here, and the JDK refuses one with an underscore or a final dot.
        System.setProperty("jdk.tls.server.disableExtensions", "server_name");
    }
}
