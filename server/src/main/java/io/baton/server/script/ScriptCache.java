package io.baton.server.script;

import io.baton.protocol.Bytes;
import io.baton.server.command.CommandException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The scripts that {@code EVAL} and {@code SCRIPT LOAD} have compiled, and their interpreter. */
final class ScriptCache {
    /** Without these words, code has no loop or recursion, nor a way to make or call code that has. */
    private static final Pattern MAY_RUN_LONG = Pattern.compile("while|for|repeat|function|load|_G|cjson|cmsgpack");

    private static final int BYTES_PER_SCRIPT = 512;
    private static final int SHARE_OF_MEMORY_LIMIT = 8;

    /** One that may not run long needs neither the fiber's deep stack nor its pauses. */
    record Script(Bytes source, CompiledScript program, boolean mayRunLong) {}

    private final Map<String, Script> bySha = new LinkedHashMap<>(16, 0.75f, true);
    private final Map<Bytes, String> shaBySource = new HashMap<>();
    private final InterpreterFactory interpreters;
    private @Nullable Interpreter interpreter;
    private long sourceBytes;
    private long evictedCount;

    ScriptCache(InterpreterFactory interpreters) {
        this.interpreters = interpreters;
    }

    static String sha1(Bytes text) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-1");
            digest.update(text.array(), text.offset(), text.length());
            return HexFormat.of().formatHex(digest.digest());
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /** The flags in a script's shebang, or null if it has none. */
    static @Nullable Set<ScriptFlag> declaredFlags(Bytes source) {
        if (!Shebang.begins(source)) {
            return null;
        }
        Shebang shebang = shebangOf(source);
        if (!shebang.engine().equals("lua")) {
            throw CommandException.error("Unexpected engine in script shebang: #!" + shebang.engine());
        }
        Set<ScriptFlag> flags = EnumSet.noneOf(ScriptFlag.class);
        for (String option : shebang.options()) {
            if (!option.startsWith("flags=")) {
                throw CommandException.error("Unknown lua shebang option: " + option);
            }
            String list = option.substring("flags=".length());
            for (String word : list.isEmpty() ? new String[0] : list.split(",", -1)) {
                flags.add(ScriptFlag.named(word)
                        .orElseThrow(() -> CommandException.error("Unexpected flag in script shebang: " + word)));
            }
        }
        return flags;
    }

    @Nullable
    Script withSha(Bytes sha) {
        return bySha.get(sha.toString().toLowerCase(Locale.ROOT));
    }

    @Nullable
    Script withSource(Bytes source) {
        String sha = shaBySource.get(source);
        return sha == null ? null : bySha.get(sha);
    }

    /** Finds the script, or compiles and keeps it. */
    Script load(Bytes source) {
        Script known = withSource(source);
        if (known != null) {
            return known;
        }
        Set<ScriptFlag> flags = declaredFlags(source);
        Bytes body = flags == null ? source : shebangOf(source).body();
        int code = interpreter().compile(body, "@user_script", "Error compiling script (new function): ");
        var program = new CompiledScript(sha1(source), Interpreter.Entrance.SCRIPT, code, flags);
        var script = new Script(
                source.copy(), program, MAY_RUN_LONG.matcher(body.toString()).find());
        makeRoom();
        bySha.put(program.name(), script);
        shaBySource.put(script.source(), program.name());
        sourceBytes += source.length() + BYTES_PER_SCRIPT;
        return script;
    }

    long evictedCount() {
        return evictedCount;
    }

    void resetStatistics() {
        evictedCount = 0;
    }

    Interpreter interpreter() {
        if (interpreter == null) {
            interpreter = interpreters.forScripts();
        }
        return interpreter;
    }

    void flush() {
        if (interpreter != null) {
            interpreter.close();
        }
        interpreter = null;
        bySha.clear();
        shaBySource.clear();
        sourceBytes = 0;
    }

    int size() {
        return bySha.size();
    }

    long sourceBytes() {
        return sourceBytes;
    }

    long interpreterBytes() {
        return interpreter == null ? 0 : interpreter.usedBytes();
    }

    /** Generated scripts must not crowd out the memory that scripts run in. */
    private void makeRoom() {
        Iterator<Script> leastRecent = bySha.values().iterator();
        while (sourceBytes > interpreters.memoryLimit() / SHARE_OF_MEMORY_LIMIT) {
            Script evicted = leastRecent.next();
            leastRecent.remove();
            shaBySource.remove(evicted.source());
            evictedCount++;
            interpreter().forget(evicted.program().code());
            sourceBytes -= evicted.source().length() + BYTES_PER_SCRIPT;
        }
    }

    private static Shebang shebangOf(Bytes source) {
        return Shebang.of(source, "Invalid script shebang", "Invalid engine in script shebang");
    }
}
