package io.baton.server;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final String[] STATE_MACHINES = {"io.baton.replication..", "io.baton.sentinel.."};
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(location -> !location.contains("test-classes") && !location.contains("-tests.jar"))
            .importPackages("io.baton");

    @Test
    void theServersPackagesHaveNoCycles() {
        slices().matching("io.baton.server.(*)..").should().beFreeOfCycles().check(PRODUCT);
    }

    @Test
    void nothingUsesTheWiring() {
        noClasses()
                .that()
                .resideOutsideOfPackage("io.baton.server")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.baton.server")
                .check(PRODUCT);
    }

    @Test
    void stateMachinesTouchNoSocketThreadOrFile() {
        noClasses()
                .that()
                .resideInAnyPackage(STATE_MACHINES)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "io.baton.platform.vertx..",
                        "io.vertx..",
                        "io.netty..",
                        "java.net..",
                        "java.nio.file..",
                        "java.nio.channels..")
                .orShould()
                .dependOnClassesThat()
                .haveNameMatching("java.lang.Thread|java.util.concurrent.*(Executor|Future).*")
                .check(PRODUCT);
    }

    @Test
    void stateMachinesReadNoSystemClock() {
        noClasses()
                .that()
                .resideInAnyPackage(STATE_MACHINES)
                .should()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(System.class, "nanoTime")
                .check(PRODUCT);
    }

    @Test
    void onlyTheTransportKnowsVertx() {
        noClasses()
                .that()
                .resideOutsideOfPackage("io.baton.platform.vertx..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.vertx..")
                .check(PRODUCT);
    }

    @Test
    void noStaticFieldChanges() {
        fields().that().areStatic().should().beFinal().check(PRODUCT);
    }
}
