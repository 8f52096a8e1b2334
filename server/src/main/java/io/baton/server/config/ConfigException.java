package io.baton.server.config;

import static java.util.Objects.requireNonNull;

/** Says why a configuration is refused. The message is for the operator, in Redis's words where Redis has some. */
public final class ConfigException extends RuntimeException {
    public ConfigException(String reason) {
        super(reason);
    }

    public ConfigException(String reason, Throwable cause) {
        super(reason, cause);
    }

    public String reason() {
        return requireNonNull(getMessage());
    }
}
