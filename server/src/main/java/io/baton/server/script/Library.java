package io.baton.server.script;

import io.baton.protocol.Bytes;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A function library, compiled. */
record Library(String name, Bytes source, List<Library.Member> functions) {
    /** One of its functions. */
    record Member(Program program, @Nullable String description) {}
}
