package io.baton.testkit;

import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolutionException;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Starts a {@link BatonGroup} for JUnit tests, passes it to each parameter of that type, and closes it afterwards.
 *
 * <pre>{@code
 * @ExtendWith(BatonExtension.class)
 * class CartTest {
 *     @Test
 *     void survivesAFailover(BatonGroup group) { ... }
 * }
 * }</pre>
 *
 * To choose the group's shape, put {@link #perTest} or {@link #perClass} into a field with {@code @RegisterExtension}.
 */
public final class BatonExtension
        implements BeforeAllCallback, BeforeEachCallback, AfterEachCallback, AfterAllCallback, ParameterResolver {
    private final BatonGroup.Builder builder;
    private final boolean servesClass;
    private volatile @Nullable BatonGroup latest;

    /** Gives each test a new group of a master, two replicas and three sentinels. */
    public BatonExtension() {
        this(BatonGroup.builder(), false);
    }

    private BatonExtension(BatonGroup.Builder builder, boolean servesClass) {
        this.builder = builder;
        this.servesClass = servesClass;
    }

    /** Gives each test a new group. */
    public static BatonExtension perTest(BatonGroup.Builder builder) {
        return new BatonExtension(builder, false);
    }

    /** Gives all tests of a class one group, which is there before a Spring context starts. The field must be static. */
    public static BatonExtension perClass(BatonGroup.Builder builder) {
        return new BatonExtension(builder, true);
    }

    /** The group that was started last. Tests that run in parallel take theirs as a parameter instead. */
    public BatonGroup group() {
        BatonGroup group = latest;
        if (group == null) {
            throw new IllegalStateException(whyThereIsNoGroup());
        }
        return group;
    }

    @Override
    public void beforeAll(ExtensionContext context) {
        // A nested class shares the group of the class around it.
        if (servesClass && find(context) == null) {
            start(context);
        }
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        if (!servesClass) {
            start(context);
        } else if (find(context) == null) {
            throw new IllegalStateException(whyThereIsNoGroup());
        }
    }

    @Override
    public void afterEach(ExtensionContext context) {
        closeOwn(context);
    }

    @Override
    public void afterAll(ExtensionContext context) {
        closeOwn(context);
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        return parameter.getParameter().getType() == BatonGroup.class;
    }

    @Override
    public BatonGroup resolveParameter(ParameterContext parameter, ExtensionContext context) {
        BatonGroup group = find(context);
        if (group == null) {
            throw new ParameterResolutionException(whyThereIsNoGroup());
        }
        return group;
    }

    private void start(ExtensionContext context) {
        BatonGroup group = builder.start();
        store(context).put(this, group);
        latest = group;
    }

    private @Nullable BatonGroup find(ExtensionContext context) {
        return store(context).get(this, BatonGroup.class);
    }

    private void closeOwn(ExtensionContext context) {
        BatonGroup group = store(context).remove(this, BatonGroup.class);
        if (group != null) {
            group.close();
        }
    }

    private String whyThereIsNoGroup() {
        return servesClass
                ? "No group has started. BatonExtension.perClass belongs in a static field with @RegisterExtension."
                : "No group has started. One starts before each test; use BatonExtension.perClass to have it sooner.";
    }

    private static ExtensionContext.Store store(ExtensionContext context) {
        return context.getStore(ExtensionContext.Namespace.create(BatonExtension.class));
    }
}
