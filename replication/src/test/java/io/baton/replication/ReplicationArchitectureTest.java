package io.baton.replication;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReplicationArchitectureTest {
    private static final JavaClasses MODULE = new ClassFileImporter()
            .withImportOption(location -> !location.contains("test-classes") && !location.contains("-tests.jar"))
            .importPackages("io.baton.replication");

    @ParameterizedTest
    @ValueSource(strings = {"io.baton.replication", "io.baton.replication.guard", "io.baton.replication.durable"})
    void aPackageUsesOnlyItselfTheCoreAndTheSeam(String name) {
        classes()
                .that()
                .resideInAPackage(name)
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        name,
                        "io.baton.replication",
                        "io.baton.protocol..",
                        "io.baton.platform",
                        "io.baton.platform.client",
                        "org.slf4j..",
                        "org.jspecify..",
                        "java..")
                .check(MODULE);
    }
}
