package io.baton.server;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackages;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaPackage;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.baton.server.command.Dispatcher;
import io.baton.server.node.CommandPath;
import io.baton.server.node.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final String[] STATE_MACHINES = {"io.baton.replication..", "io.baton.sentinel.."};
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(location -> !location.contains("test-classes") && !location.contains("-tests.jar"))
            .importPackages(
                    "io.baton.protocol",
                    "io.baton.platform",
                    "io.baton.store",
                    "io.baton.replication",
                    "io.baton.sentinel",
                    "io.baton.server");

    /** Each module, and the others that it may use. */
    private static final Map<String, List<String>> MODULES = Map.of(
            "protocol", List.of(),
            "platform", List.of("protocol"),
            "store", List.of("protocol", "platform"),
            "replication", List.of("protocol", "platform"),
            "sentinel", List.of("protocol", "platform"));

    /** The server's packages that every feature stands on. Each may use those before it. */
    private static final List<String> CORE = List.of("config", "client", "command", "node");

    /** The features that use others. Any other package uses only the core. */
    private static final Map<String, List<String>> FEATURES = Map.of(
            "acl", List.of("pubsub"),
            "admin", List.of("acl"),
            "memory", List.of("transaction"),
            "aof", List.of("persistence"),
            "script", List.of("persistence"),
            "transfer", List.of("persistence", "ports"),
            "replication", List.of("persistence", "aof", "memory"),
            "sentinel", List.of("acl", "pubsub"),
            "http", List.of("acl", "ports"),
            "debug", List.of("data", "persistence", "script", "transfer"));

    @Test
    void modulesDependOneWay() {
        MODULES.forEach((module, allowed) -> usesOnly("io.baton.", module, allowed));
    }

    @Test
    void theServersPackagesUseOnlyWhatTheyMay() {
        Set<JavaPackage> packages = PRODUCT.getPackage("io.baton.server").getSubpackages();
        assertThat(packages)
                .extracting(JavaPackage::getRelativeName)
                .containsAll(CORE)
                .containsAll(FEATURES.keySet());
        for (JavaPackage each : packages) {
            String name = each.getRelativeName();
            List<String> allowed = new ArrayList<>(CORE.contains(name) ? CORE.subList(0, CORE.indexOf(name)) : CORE);
            allowed.addAll(FEATURES.getOrDefault(name, List.of()));
            usesOnly("io.baton.server.", name, allowed);
        }
    }

    @Test
    void featuresAreHandedTheirPartsAndNeverTheWholeNode() {
        noClasses()
                .that()
                .resideOutsideOfPackages("io.baton.server", "io.baton.server.node")
                .and()
                .doNotBelongToAnyOf(Dispatcher.class)
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Node.class, CommandPath.class, Dispatcher.class)
                .check(PRODUCT);
    }

    @Test
    void noNameStandsForTwoTypes() {
        assertThat(PRODUCT.stream()
                        .filter(JavaClass::isTopLevelClass)
                        .map(JavaClass::getSimpleName)
                        .filter(name -> !name.equals("package-info")))
                .doesNotHaveDuplicates();
    }

    @Test
    void noPackagesFormACycle() {
        slices().matching("io.baton.(**)").should().beFreeOfCycles().check(PRODUCT);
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

    /** Of the packages under the prefix, the named one uses only itself and those that are allowed. */
    private static void usesOnly(String prefix, String name, List<String> allowed) {
        String[] packages = Stream.concat(Stream.of(name), allowed.stream())
                .map(each -> prefix + each + "..")
                .toArray(String[]::new);
        noClasses()
                .that()
                .resideInAPackage(prefix + name + "..")
                .should()
                .dependOnClassesThat(resideInAPackage(prefix + ".").and(resideOutsideOfPackages(packages)))
                .check(PRODUCT);
    }
}
