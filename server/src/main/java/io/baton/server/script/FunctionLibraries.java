package io.baton.server.script;

import io.baton.protocol.Bytes;
import io.baton.server.command.CommandException;
import io.baton.store.keyspace.Keyspace;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The node's function libraries. The keyspace holds their sources, which is how they are saved, loaded and synced; this
 * is their compiled form, which follows whenever the keyspace's list is replaced.
 */
final class FunctionLibraries {
    private static final Logger LOG = LoggerFactory.getLogger(FunctionLibraries.class);

    /** What becomes of the libraries that are there when others are added. */
    enum Policy {
        APPEND,
        REPLACE,
        FLUSH
    }

    private final Keyspace keyspace;
    private final LibraryCompiler compiler;
    private List<Bytes> compiledFrom = List.of();
    private Map<String, FunctionLibrary> byName = Map.of();
    private Map<String, CompiledScript> functions = Map.of();

    FunctionLibraries(Keyspace keyspace, LibraryCompiler compiler) {
        this.keyspace = keyspace;
        this.compiler = compiler;
    }

    Collection<FunctionLibrary> all() {
        catchUp();
        return byName.values();
    }

    int functionCount() {
        catchUp();
        return functions.size();
    }

    /** Function names ignore case. */
    @Nullable
    CompiledScript function(Bytes name) {
        catchUp();
        return functions.get(name.toString().toLowerCase(Locale.ROOT));
    }

    /** Adds all of them, or throws and changes nothing. */
    void add(List<Bytes> sources, Policy policy, boolean timed, Function<String, String> ifPresent) {
        catchUp();
        Map<String, FunctionLibrary> next = new LinkedHashMap<>(policy == Policy.FLUSH ? Map.of() : byName);
        List<FunctionLibrary> added = new ArrayList<>();
        try {
            for (Bytes source : sources) {
                String name = LibraryCompiler.nameOf(source);
                if (next.remove(name) != null && policy != Policy.REPLACE) {
                    throw CommandException.error(ifPresent.apply(name));
                }
                FunctionLibrary library = compiler.compile(source, timed);
                added.add(library);
                next.put(name, library);
            }
            install(next);
        } finally {
            discardUnused(added);
        }
    }

    boolean delete(String name) {
        catchUp();
        Map<String, FunctionLibrary> next = new LinkedHashMap<>(byName);
        boolean found = next.remove(name) != null;
        if (found) {
            install(next);
        }
        return found;
    }

    void flush() {
        keyspace.setLibraries(List.of());
        catchUp();
    }

    Interpreter interpreter() {
        return compiler.interpreter();
    }

    long interpreterBytes() {
        return compiler.interpreterBytes();
    }

    private void install(Map<String, FunctionLibrary> next) {
        Map<String, CompiledScript> index = new HashMap<>();
        next.values().forEach(library -> addFunctions(library, index));
        Collection<FunctionLibrary> before = byName.values();
        byName = next;
        functions = index;
        discardUnused(before);
        keyspace.setLibraries(
                next.values().stream().map(FunctionLibrary::source).toList());
        compiledFrom = keyspace.libraries();
    }

    @SuppressWarnings("ReferenceEquality") // A library that is loaded again is another, with its own compiled code.
    private void discardUnused(Collection<FunctionLibrary> candidates) {
        candidates.stream()
                .filter(library -> byName.get(library.name()) != library)
                .forEach(library -> compiler.discard(library.functions()));
    }

    @SuppressWarnings("ReferenceEquality") // The list is immutable, and comparing contents would cost every call.
    private void catchUp() {
        if (compiledFrom == keyspace.libraries()) {
            return;
        }
        compiler.reset();
        compiledFrom = keyspace.libraries();
        byName = new LinkedHashMap<>();
        functions = new HashMap<>();
        for (Bytes source : compiledFrom) {
            String name = "unnamed_" + byName.size();
            try {
                name = LibraryCompiler.nameOf(source);
                FunctionLibrary library = compiler.compile(source, false);
                addFunctions(library, functions);
                byName.put(name, library);
            } catch (CommandException failure) {
                LOG.warn("Failed loading library {}, which is kept without functions: {}", name, failure.reply());
                byName.put(name, new FunctionLibrary(name, source, List.of()));
            }
        }
    }

    private static void addFunctions(FunctionLibrary library, Map<String, CompiledScript> index) {
        for (FunctionLibrary.Member function : library.functions()) {
            String name = function.program().name();
            if (index.putIfAbsent(name.toLowerCase(Locale.ROOT), function.program()) != null) {
                throw CommandException.error("Function " + name + " already exists");
            }
        }
    }
}
