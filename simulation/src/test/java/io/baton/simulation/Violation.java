package io.baton.simulation;

/** Says which rule a story broke, and how. */
record Violation(Rule rule, String how) {
    @Override
    public String toString() {
        return rule + ": " + how;
    }
}
