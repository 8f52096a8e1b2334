package io.baton.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ManualTest {
    private static final Path PAGE = Path.of("../docs/testkit.md");

    @Test
    void showsTheExampleAsItIsTested() throws IOException {
        String source = Files.readString(Path.of("src/test/java/io/baton/testkit/ExampleTest.java"));

        assertThat(Files.readString(PAGE)).contains(source.substring(source.indexOf("@ExtendWith")));
    }

    @Test
    void namesEveryPublicMethod() throws IOException {
        assertThat(Files.readString(PAGE))
                .contains(Stream.of(BatonGroup.class, BatonGroup.Builder.class, BatonNode.class)
                        .flatMap(type -> Stream.of(type.getDeclaredMethods()))
                        .filter(method -> Modifier.isPublic(method.getModifiers()))
                        .map(Method::getName)
                        .filter(name -> !name.equals("toString"))
                        .map(name -> name + "(")
                        .toList());
    }
}
