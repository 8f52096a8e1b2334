package io.baton.platform;

import io.baton.protocol.Address;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What {@link HttpPorts} serve. */
public interface HttpSite {
    boolean isServedAt(Address local);

    /** For a connection that is being accepted; null for plain HTTP. */
    @Nullable
    Tls tls();

    /** Responds once, now or later. */
    void serve(HttpRequest request, Consumer<HttpResponse> respond);
}
