package io.baton.platform;

import io.baton.protocol.Address;
import java.util.Map;

/** A whole HTTP request. The path is as it was sent, and headers have their names in lower case. */
public record HttpRequest(
        String method,
        String path,
        Map<String, String> parameters,
        Map<String, String> headers,
        String body,
        Address remote) {}
