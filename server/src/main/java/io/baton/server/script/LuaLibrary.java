package io.baton.server.script;

import io.baton.platform.NativeCode;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.slf4j.LoggerFactory;
import party.iroiro.luajava.lua51.Lua51;
import party.iroiro.luajava.lua51.Lua51Natives;

/**
 * Loads {@link PatchedLua} in place of the binding's own library: the copy that the build installed, or else a temporary
 * one. The binding has no public way to be told of another library.
 */
final class LuaLibrary {
    private LuaLibrary() {}

    static Lua51 newState() {
        try {
            loadUnlessLoaded();
        } catch (IOException | ReflectiveOperationException failure) {
            throw new LinkageError(failure.toString(), failure);
        }
        return new Lua51();
    }

    @SuppressWarnings("unchecked") // The binding keeps its library's name there.
    private static void loadUnlessLoaded() throws IOException, ReflectiveOperationException {
        Field field = Lua51Natives.class.getDeclaredField("loaded");
        Method bind = Lua51Natives.class.getDeclaredMethod("initBindings");
        field.setAccessible(true);
        bind.setAccessible(true);
        var loaded = (AtomicReference<String>) field.get(null);
        synchronized (loaded) {
            if (loaded.get() != null) {
                return;
            }
            Optional<PatchedLua> build = PatchedLua.forProcessor(NativeCode.processor());
            if (build.isEmpty()) {
                LoggerFactory.getLogger(LuaLibrary.class)
                        .warn("On this system Lua lacks Baton's corrections. Run only scripts that you trust.");
                return;
            }
            String name = build.get().libraryName();
            if (!NativeCode.loadInstalled(name)) {
                NativeCode.loadCopy(name, build.get().contents());
            }
            if (!bind.invoke(null).equals(0)) {
                throw new LinkageError("the binding did not accept " + name);
            }
            loaded.set(name);
        }
    }
}
