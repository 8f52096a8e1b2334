package io.baton.server.script;

import io.baton.protocol.Bytes;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A function library, compiled. */
record FunctionLibrary(String name, Bytes source, List<FunctionLibrary.Member> functions) {
    /** One of its functions. */
    record Member(CompiledScript program, @Nullable String description) {}
}
