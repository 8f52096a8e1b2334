package io.baton.testkit;

/** Says what keeps a wait from ending. */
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
