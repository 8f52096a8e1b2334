package io.baton.platform;

import org.jspecify.annotations.Nullable;

/** How an outgoing link is made: from which IP address, or any if that is empty, and with which TLS, if any. */
public record DialSettings(String sourceHost, @Nullable Tls tls) {
    public static final DialSettings PLAIN = new DialSettings("", null);
}
