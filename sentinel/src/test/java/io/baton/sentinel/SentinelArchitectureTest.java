package io.baton.sentinel;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnitAccess;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.baton.sentinel.group.GroupEvents;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.state.StateSaver;
import io.baton.sentinel.time.ReviewTimer;
import io.baton.sentinel.time.TiltDetector;
import org.junit.jupiter.api.Test;

class SentinelArchitectureTest {
    private static final String ROOT = "io.baton.sentinel";
    private static final JavaClasses SENTINEL = new ClassFileImporter()
            .withImportOption(location -> !location.contains("test-classes"))
            .importPackages(ROOT);

    @Test
    void packagesDependOneWay() {
        var layers = layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("facade")
                .definedBy(ROOT);
        for (String name : "config event time state script link group choice monitor failover report".split(" ")) {
            layers = layers.layer(name).definedBy(ROOT + "." + name);
        }
        layers = layers.whereLayer("facade").mayNotBeAccessedByAnyLayer();
        layers = layers.whereLayer("config").mayNotAccessAnyLayer();
        layers = layers.whereLayer("event").mayNotAccessAnyLayer();
        layers = layers.whereLayer("time").mayOnlyAccessLayers("config", "event");
        layers = layers.whereLayer("state").mayOnlyAccessLayers("config", "time");
        layers = layers.whereLayer("script").mayOnlyAccessLayers("config", "event", "time");
        layers = layers.whereLayer("link").mayOnlyAccessLayers("config", "time", "state");
        layers = layers.whereLayer("group").mayOnlyAccessLayers("config", "event", "time", "state", "script", "link");
        layers = layers.whereLayer("choice").mayOnlyAccessLayers("config", "state", "link", "group");
        layers = layers.whereLayer("monitor")
                .mayOnlyAccessLayers("config", "event", "time", "state", "link", "group", "choice");
        layers = layers.whereLayer("failover")
                .mayOnlyAccessLayers("config", "event", "time", "state", "link", "group", "choice", "monitor");
        layers = layers.whereLayer("report")
                .mayOnlyAccessLayers(
                        "config", "time", "state", "script", "link", "group", "choice", "monitor", "failover");

        layers.ensureAllClassesAreContainedInArchitecture().check(SENTINEL);
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("io.baton.(**)").should().beFreeOfCycles().check(SENTINEL);
    }

    @Test
    void theGroupOnlyHoldsState() {
        noClasses()
                .that()
                .belongToAnyOf(MonitoredGroup.class)
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(ReviewTimer.class, GroupEvents.class, StateSaver.class, TiltDetector.class)
                .check(SENTINEL);
    }

    @Test
    void choicesAndReportsGiveNoOrders() {
        var readers = noClasses().that().resideInAnyPackage(ROOT + ".choice", ROOT + ".report");

        readers.should()
                .dependOnClassesThat()
                .belongToAnyOf(ReviewTimer.class, GroupEvents.class)
                .check(SENTINEL);
        readers.should()
                .accessTargetWhere(describe(
                        "a method without a result, in another package, is called", SentinelArchitectureTest::isOrder))
                .check(SENTINEL);
    }

    private static boolean isOrder(JavaAccess<?> access) {
        String owner = access.getTargetOwner().getPackageName();
        return access instanceof JavaCodeUnitAccess<?> call
                && !call.getName().equals("<init>")
                && call.getTarget().getRawReturnType().isEquivalentTo(void.class)
                && owner.startsWith(ROOT)
                && !owner.equals(access.getOriginOwner().getPackageName());
    }
}
