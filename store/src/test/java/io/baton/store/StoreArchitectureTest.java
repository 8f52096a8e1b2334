package io.baton.store;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StoreArchitectureTest {
    private static final String STORE = "io.baton.store.";
    private static final JavaClasses MODULE = new ClassFileImporter()
            .withImportOption(location -> !location.contains("test-classes") && !location.contains("-tests.jar"))
            .importPackages("io.baton.store");

    private static final List<String> OUTSIDE = List.of(
            "io.baton.protocol",
            "io.baton.protocol.resp",
            "io.baton.platform",
            "com.dynatrace..",
            "com.ning..",
            "org.jspecify..",
            "java..",
            "");

    /** What each package may use of the others. Only {@code type} and the types themselves may name a type. */
    private static final Map<String, List<String>> MAY_USE = Map.ofEntries(
            Map.entry("codec", List.of()),
            Map.entry("number", List.of()),
            Map.entry("keyspace", List.of("codec")),
            Map.entry("rdb", List.of("codec", "keyspace")),
            Map.entry("export", List.of("codec", "keyspace")),
            Map.entry("value", List.of("codec", "keyspace")),
            Map.entry("type.string", List.of("codec", "keyspace", "value")),
            Map.entry("type.list", List.of("codec", "keyspace", "value")),
            Map.entry("type.set", List.of("codec", "keyspace", "value")),
            Map.entry("type.hash", List.of("codec", "keyspace", "value")),
            Map.entry("type.stream", List.of("codec", "keyspace", "value")),
            Map.entry("type.sortedset", List.of("codec", "keyspace", "value", "number", "type.set")),
            Map.entry("type", List.of("keyspace", "value", "type.*")));

    @Test
    void eachPackageUsesOnlyWhatItMay() {
        MAY_USE.forEach((name, others) -> {
            Stream<String> inside =
                    Stream.concat(Stream.of(name), others.stream()).map(STORE::concat);
            classes()
                    .that()
                    .resideInAPackage(STORE + name)
                    .should()
                    .onlyDependOnClassesThat()
                    .resideInAnyPackage(Stream.concat(inside, OUTSIDE.stream()).toArray(String[]::new))
                    .check(MODULE);
        });
    }

    @Test
    void everyPackageHasARule() {
        classes()
                .should()
                .resideInAnyPackage(MAY_USE.keySet().stream().map(STORE::concat).toArray(String[]::new))
                .check(MODULE);
    }

    @Test
    void theStoreOpensNoSocketAndStartsNoThread() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .haveNameMatching(
                        "io.baton.platform.(Link|Dialer|Network).*|java.net.*|java.lang.Thread|java.util.concurrent.Executors")
                .check(MODULE);
    }
}
