package io.baton.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.util.List;
import java.util.jar.JarFile;
import java.util.zip.ZipEntry;
import org.junit.jupiter.api.Test;

class JarIT {
    @Test
    void bringsNothingThatCouldClashWithTheHost() throws IOException, URISyntaxException {
        var file = new File(BatonGroup.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI());
        try (var jar = new JarFile(file)) {
            List<String> names = jar.stream()
                    .map(ZipEntry::getName)
                    .filter(name -> !name.endsWith("/"))
                    .toList();

            assertThat(names)
                    .filteredOn(name -> name.endsWith(".class"))
                    .allMatch(name -> name.startsWith("io/baton/"));
            assertThat(names)
                    .filteredOn(name -> name.startsWith("META-INF/services/"))
                    .allMatch(name -> name.startsWith("META-INF/services/io.baton."));
            assertThat(names).filteredOn(name -> !name.contains("/")).isEmpty();
        }
        assertThat(getClass().getResource("/ch/qos/logback/classic/Logger.class"))
                .isNull();
    }
}
