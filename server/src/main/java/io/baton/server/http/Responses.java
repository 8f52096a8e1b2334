package io.baton.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.baton.platform.HttpResponse;
import io.baton.protocol.Bytes;
import java.util.HashMap;
import java.util.Map;

/** Makes responses, each with the headers that keep other sites from framing, embedding or reinterpreting it. */
final class Responses {
    static final int OK = 200;
    static final int ACCEPTED = 202;
    static final int INTERNAL_ERROR = 500;
    static final int UNAVAILABLE = 503;

    private static final Map<String, String> PRECAUTIONS = Map.of(
            "Content-Security-Policy",
            "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
                    + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
            "X-Frame-Options",
            "DENY",
            "X-Content-Type-Options",
            "nosniff",
            "Cross-Origin-Resource-Policy",
            "same-origin",
            "Cache-Control",
            "no-store");

    private Responses() {}

    static HttpResponse of(int status, String contentType, byte[] body) {
        return with(new HttpResponse(status, PRECAUTIONS, Bytes.wrap(body)), "Content-Type", contentType);
    }

    static HttpResponse text(int status, String line) {
        return of(status, "text/plain; charset=utf-8", (line + "\n").getBytes(UTF_8));
    }

    static HttpResponse with(HttpResponse response, String header, String value) {
        Map<String, String> headers = new HashMap<>(response.headers());
        headers.put(header, value);
        return new HttpResponse(response.status(), headers, response.body());
    }
}
