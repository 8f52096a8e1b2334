package io.baton.it.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.LongConsumer;
import javax.tools.ToolProvider;

/** Loads the product with one piece of its source replaced, so that the product needs no switch for a fault. */
final class Mutant extends ClassLoader {
    private static final List<String> SOURCE_FOLDERS = List.of(
            "replication/src/main/java/io/baton/replication/durable", "protocol/src/main/java/io/baton/protocol/peer");

    private final Path classes;

    private Mutant(Path classes) {
        super(Mutant.class.getClassLoader());
        this.classes = classes;
    }

    /** The simulation's story, on a product in whose {@code file} the one {@code rule} has given way to the fault. */
    static LongConsumer story(Path folder, String file, String rule, String fault)
            throws IOException, ReflectiveOperationException {
        String source = Files.readString(SOURCE_FOLDERS.stream()
                .map(sources -> Path.of(System.getProperty("baton.home"), sources, file))
                .filter(Files::exists)
                .findFirst()
                .orElseThrow());
        assertThat(source).containsOnlyOnce(rule);
        Path changed = Files.writeString(folder.resolve(file), source.replace(rule, fault));
        int status = ToolProvider.getSystemJavaCompiler()
                .run(
                        null,
                        null,
                        null,
                        "-proc:none",
                        "-cp",
                        System.getProperty("java.class.path"),
                        "-d",
                        folder.toString(),
                        changed.toString());
        assertThat(status).as("the compiler's exit status").isZero();
        return (LongConsumer) new Mutant(folder)
                .loadClass(Story.class.getName())
                .getConstructor()
                .newInstance();
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        // Every class of the project is loaded anew, so that all who use the changed class see the same one.
        if (!name.startsWith("io.baton.")) {
            return super.loadClass(name, resolve);
        }
        synchronized (getClassLoadingLock(name)) {
            Class<?> loaded = findLoadedClass(name);
            return loaded != null ? loaded : findClass(name);
        }
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        String file = name.replace('.', '/') + ".class";
        try (InputStream code = Files.exists(classes.resolve(file))
                ? Files.newInputStream(classes.resolve(file))
                : getResourceAsStream(file)) {
            byte[] bytes = code.readAllBytes();
            return defineClass(name, bytes, 0, bytes.length);
        } catch (IOException unreadable) {
            throw new ClassNotFoundException(name, unreadable);
        }
    }
}
