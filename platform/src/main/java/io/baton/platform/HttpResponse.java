package io.baton.platform;

import io.baton.protocol.Bytes;
import java.util.Map;

/** A whole HTTP response. */
public record HttpResponse(int status, Map<String, String> headers, Bytes body) {}
