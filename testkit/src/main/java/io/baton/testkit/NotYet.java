package io.baton.testkit;

/** Says why a condition that is being waited for does not hold yet. */
final class NotYet extends IllegalStateException {
    NotYet(String obstacle) {
        super(obstacle);
    }

    static void unless(boolean condition, String obstacle) {
        if (!condition) {
            throw new NotYet(obstacle);
        }
    }
}
