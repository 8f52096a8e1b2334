package io.baton.server;

import io.baton.server.script.PatchedLua;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Writes Lua's libraries for Linux into a folder. The build runs it, so that a node needs no temporary folder. */
final class LuaInstaller {
    private LuaInstaller() {}

    public static void main(String[] arguments) throws IOException {
        for (PatchedLua build : List.of(PatchedLua.LINUX_X86, PatchedLua.LINUX_ARM)) {
            Files.write(Path.of(arguments[0], build.fileName()), build.contents());
        }
    }
}
