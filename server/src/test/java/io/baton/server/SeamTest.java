package io.baton.server;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noMethods;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.baton.server.log.Logging;
import io.baton.server.process.Breakdown;
import io.baton.server.process.Daemon;
import io.baton.server.process.InitSystem;
import io.baton.server.process.JdkDefaults;
import io.baton.server.process.Signals;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** A node reaches the world through {@code io.baton.platform} alone, so that the simulation runs the code that ships. */
class SeamTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(location -> !location.contains("test-classes") && !location.contains("-tests.jar"))
            .importPackages("io.baton");

    /** The program around a node: its entry points, what only they use, and the writing of its log. */
    private static final DescribedPredicate<JavaClass> PROGRAM = belongToAnyOf(
                    Main.class,
                    ClassListRun.class,
                    LuaInstaller.class,
                    Breakdown.class,
                    Daemon.class,
                    InitSystem.class,
                    JdkDefaults.class,
                    Signals.class,
                    Logging.class,
                    PRODUCT.get("io.baton.server.log.LogWriter").reflect())
            .as("the program around a node");

    private static final DescribedPredicate<JavaClass> NODE = resideInAnyPackage(
                    "io.baton.server..",
                    "io.baton.store..",
                    "io.baton.replication..",
                    "io.baton.sentinel..",
                    "io.baton.protocol..",
                    "io.baton.platform.client..",
                    "io.baton.platform.disk..")
            .and(not(PROGRAM))
            .as("are part of a node");

    @Test
    void aNodeOpensNoFileItself() {
        forbidTypes(
                "java.nio.file.(Files|FileSystems|FileStore|DirectoryStream|WatchService)",
                "java.nio.channels..*",
                "java.io.(File.*|RandomAccessFile)");
        forbidMembers("java.nio.file.Path.(toFile|toRealPath|toAbsolutePath|toUri|register)\\(.*");
    }

    @Test
    void aNodeOpensNoSocketItself() {
        forbidTypes("java.net..*", "javax.net..*", "io.netty..*", "io.vertx..*");
    }

    @Test
    void aNodeStartsNoThreadItself() {
        forbidTypes(
                "java.lang.Thread(Group|Local)?",
                "java.util.Timer",
                "java.util.concurrent.(Executors|.*ExecutorService|.*PoolExecutor|ForkJoin.*)");
        forbidMembers(
                "java.util.concurrent.Completable.*Async\\((?!.*Executor\\)).*",
                ".*\\.parallel(Stream|Sort|Prefix|SetAll)?\\(.*");
    }

    @Test
    void aNodeWaitsOnlyThroughItsWorkers() {
        forbidTypes(
                "java.util.concurrent.locks..*",
                "java.util.concurrent.(.*Queue|.*Deque|Semaphore|CountDownLatch|CyclicBarrier|Phaser|Exchanger)");
        forbidMembers(
                "java.util.concurrent.(Completable)?Future.(join|get|orTimeout|completeOnTimeout|delayedExecutor)\\(.*",
                "java.util.concurrent.TimeUnit.(sleep|timed.*)\\(.*",
                ".*\\.wait\\((long.*)?\\)");
        noMethods()
                .that()
                .areDeclaredInClassesThat(NODE)
                .should()
                .haveModifier(JavaModifier.SYNCHRONIZED)
                .check(PRODUCT);
    }

    @Test
    void aNodeReadsNoSystemClock() {
        forbidTypes("java.time.(Clock|InstantSource)", "java.util.(Date|Calendar)");
        forbidMembers("java.lang.System.(nanoTime|currentTimeMillis)\\(\\)", "java.time..*\\.now\\(.*");
    }

    @Test
    void aNodeHasNoRandomnessWithoutASeed() {
        forbidTypes("java.security.SecureRandom", "java.util.concurrent.ThreadLocalRandom");
        forbidMembers(
                "java.util.(Splittable)?Random.<init>\\(\\)",
                "java.util.random.RandomGenerator.(of|getDefault)\\(.*",
                "java.lang.(Strict)?Math.random\\(\\)",
                "java.util.UUID.randomUUID\\(\\)",
                "java.util.Collections.shuffle\\(java.util.List\\)");
    }

    @Test
    void aNodeKnowsItsProcessOnlyThroughItsPlatform() {
        forbidTypes("java.lang.(Process.*|Runtime)", "java.lang.management..*", "com.sun.management..*");
        forbidMembers("java.lang.System.(getenv|getProperty|exit)\\(.*", "java.lang.System.(in|out|err)");
    }

    @Test
    void aNodeKnowsNeitherTheRealPlatformNorTheProgram() {
        forbidTypes("io.baton.platform.(vertx|jdk)..*");
        noClasses().that(NODE).should().dependOnClassesThat(PROGRAM).check(PRODUCT);
    }

    @Test
    void oneFileUsesTheInternalsOfVertx() {
        noClasses()
                .that()
                .doNotHaveFullyQualifiedName("io.baton.platform.vertx.VertxInternals")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.vertx..impl..", "io.vertx..internal..")
                .check(PRODUCT);
    }

    /** Takes patterns of full names. */
    private static void forbidTypes(String... patterns) {
        noClasses()
                .that(NODE)
                .should()
                .dependOnClassesThat()
                .haveNameMatching(String.join("|", patterns))
                .check(PRODUCT);
    }

    /** Takes patterns of fields' full names, and of methods' with their parameter types. */
    private static void forbidMembers(String... patterns) {
        Pattern forbidden = Pattern.compile(String.join("|", patterns));
        noClasses()
                .that(NODE)
                .should()
                .accessTargetWhere(describe(
                        "the target matches " + forbidden,
                        access -> forbidden
                                .matcher(access.getTarget().getFullName())
                                .matches()))
                .check(PRODUCT);
    }
}
