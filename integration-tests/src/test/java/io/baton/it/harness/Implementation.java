package io.baton.it.harness;

import java.nio.file.Path;

/** Whose program a node runs. */
public enum Implementation {
    BATON,
    REDIS;

    /** The program that takes redis-server's arguments. Skips the test if it is Redis's and is missing. */
    public Path executable() {
        return this == BATON ? Tools.script("baton-server") : Tools.require("redis-server");
    }
}
