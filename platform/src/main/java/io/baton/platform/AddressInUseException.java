package io.baton.platform;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A port could not be opened because another socket has it. */
public final class AddressInUseException extends IOException {
    public AddressInUseException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
