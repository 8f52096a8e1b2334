package io.baton.platform;

/** Certificates and keys that a {@link Network} has loaded. Only that network can use them. */
public interface Tls {}
