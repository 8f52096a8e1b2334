package io.baton.it.harness;

import java.nio.file.Files;
import java.nio.file.Path;
import org.opentest4j.TestAbortedException;

/** The later servers that Baton takes over from, as scripts/test installs them. */
public enum NewerServer {
    REDIS_7_4("redis-server=7.4"),
    REDIS_8("redis-server=8.8"),
    VALKEY_9("valkey-server=9.1");

    private final String packageName;

    NewerServer(String packageName) {
        this.packageName = packageName;
    }

    /** Skips the test if it is missing. */
    public Path executable() {
        Path program = home().resolve("bin").resolve(packageName.split("=")[0]);
        if (!Files.isExecutable(program)) {
            throw new TestAbortedException(packageName + " is missing; scripts/test fetches it with micromamba");
        }
        return program;
    }

    public Path home() {
        return Tools.projectHome().resolve(".cache/conda").resolve(packageName.replace('=', '-'));
    }
}
