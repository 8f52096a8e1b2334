package io.baton.it.differential;

import io.baton.it.differential.Side.Outcome;
import io.baton.server.harness.Resp;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;

/** Runs steps on both sides, and collects the ways in which they differ. */
final class Comparison {
    private static final int HISTORY_SHOWN = 6;

    private final Side reference;
    private final Side subject;
    private final Likeness likeness;
    private final Mismatches mismatches;
    private final List<Step> history = new ArrayList<>();

    Comparison(Side reference, Side subject, Mismatches mismatches) {
        this.reference = reference;
        this.subject = subject;
        this.likeness = new Likeness(reference);
        this.mismatches = mismatches;
        startAfresh();
    }

    void run(Workload workload, int steps) {
        for (int i = 0; i < steps; i++) {
            Step step = workload.next();
            try {
                compare(step, (i % 2 == 0 ? reference : subject).lastDump());
            } catch (RuntimeException | AssertionError e) {
                report(step, "the conversation", "goes on", e);
                throw new AssertionError(mismatches.toString(), e);
            }
        }
        String expected = reference.digest();
        String actual = subject.digest();
        if (!expected.equals(actual)) {
            report(Step.of(Call.of("DEBUG", "DIGEST")), "all data at the end", expected, actual);
        }
    }

    private void compare(Step step, String payload) {
        Outcome expected = reference.perform(step, payload);
        Outcome actual = subject.perform(step, payload);
        Call first = step.calls().get(0);
        boolean poppedAtRandom =
                first.name().equals("SPOP") && !expected.replies().get(0).isError();
        if (poppedAtRandom) {
            expected = undoPop(reference, first.key(), expected);
            actual = undoPop(subject, first.key(), actual);
        }

        boolean sameData = expected.digests().equals(actual.digests());
        boolean sameReplies = compareReplies(step, expected.replies(), actual.replies());
        if (sameReplies && !sameData) {
            report(step, "the data left in " + step.keys(), expected.digests(), actual.digests());
        } else if (sameReplies && !likeness.eventsAgree(step, expected.events(), actual.events())) {
            report(step, "the events", expected.events(), actual.events());
        }
        history.add(step);

        if (!sameData || (!sameReplies && !reference.digest().equals(subject.digest()))) {
            // Or one fault would show again in every later command.
            startAfresh();
        } else if (poppedAtRandom || first.key().equals(Keys.CLOCK_STREAM)) {
            // Even the encoding of a set that SPOP has rebuilt is a matter of chance.
            reference.ask("DEL", first.key());
            subject.ask("DEL", first.key());
        }
    }

    private boolean compareReplies(Step step, List<Resp> expected, List<Resp> actual) {
        for (int i = 0; i < expected.size(); i++) {
            Call call = step.calls().get(i);
            if (!likeness.repliesAgree(call, expected.get(i), actual.get(i))) {
                String kind = call.name() + " " + expected.get(i).type() + " "
                        + actual.get(i).type();
                mismatches.add(
                        kind,
                        () -> context(step) + "  differs in the reply to " + call,
                        expected.get(i),
                        actual.get(i));
                return false;
            }
        }
        return true;
    }

    /** Puts the members back. The sides then agree only if each took out exactly what it said. */
    private static Outcome undoPop(Side side, String key, Outcome outcome) {
        List<String> command = new ArrayList<>(List.of("SADD", key));
        Likeness.leaves(outcome.replies().get(0)).stream()
                .filter(member -> !member.isNull())
                .forEach(member -> command.add(member.text()));
        String added = command.size() > 2 ? side.ask(command).text() : "0";
        return new Outcome(
                outcome.replies(),
                outcome.events(),
                List.of(added, side.ask("DEBUG", "DIGEST-VALUE", key).toString()));
    }

    private void report(Step step, String what, Object expected, Object actual) {
        String kind = step.calls().get(0).name() + " " + what.split(" ")[1];
        mismatches.add(kind, () -> context(step) + "  differs in " + what, expected, actual);
    }

    private String context(Step step) {
        List<Step> related = history.stream()
                .filter(earlier -> earlier.keys().isEmpty() || !Collections.disjoint(earlier.keys(), step.keys()))
                .toList();
        return related.stream()
                .skip(Math.max(0, related.size() - HISTORY_SHOWN))
                .map(earlier -> "    " + earlier + "\n")
                .collect(Collectors.joining("", "", "  > " + step + "\n"));
    }

    private void startAfresh() {
        reference.clear();
        subject.clear();
        history.clear();
    }
}
