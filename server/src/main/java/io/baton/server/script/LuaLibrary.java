package io.baton.server.script;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.slf4j.LoggerFactory;
import party.iroiro.luajava.lua51.Lua51;
import party.iroiro.luajava.lua51.Lua51Natives;

/**
 * Loads Lua's native library from {@code java.library.path}, where the build has unpacked it. The binding can only load
 * a copy that it writes to the temporary folder, which a container may lack, and has no public way to be told of another.
 */
final class LuaLibrary {
    /** One for each kind of processor. Only the right one loads. */
    private static final List<String> NAMES = List.of("lua5164", "lua51arm64");

    private LuaLibrary() {}

    static Lua51 newState() {
        for (String name : NAMES) {
            try {
                loadUnlessLoaded(name);
            } catch (UnsatisfiedLinkError | ReflectiveOperationException unavailable) {
                LoggerFactory.getLogger(LuaLibrary.class)
                        .debug("No installed copy of Lua's library: {}", unavailable.toString());
            }
        }
        return new Lua51();
    }

    @SuppressWarnings("unchecked") // The binding keeps its library's name there.
    private static void loadUnlessLoaded(String name) throws ReflectiveOperationException {
        Field field = Lua51Natives.class.getDeclaredField("loaded");
        Method bind = Lua51Natives.class.getDeclaredMethod("initBindings");
        field.setAccessible(true);
        bind.setAccessible(true);
        var loaded = (AtomicReference<String>) field.get(null);
        synchronized (loaded) {
            if (loaded.get() == null) {
                System.loadLibrary(name);
                if (bind.invoke(null).equals(0)) {
                    loaded.set(name);
                }
            }
        }
    }
}
