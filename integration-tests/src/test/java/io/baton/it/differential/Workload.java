package io.baton.it.differential;

import io.baton.it.differential.Call.Sender;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** An endless, seeded series of steps that exercise one family among the data of others. */
final class Workload {
    private static final List<String> JUNK = List.of("", "junk", "1x", "\u00ff\0");

    private final Family family;
    private final List<Template> otherFills;
    private final Random random;
    private boolean distorts = true;
    /** By default, nothing that Redis 7.0 refuses and that has a meaning since. */
    private Predicate<Call> isWanted = call -> !call.isNewerThanRedis70();

    Workload(Family family, List<Family> neighbours, long seed) {
        this.family = family;
        this.otherFills =
                neighbours.stream().flatMap(other -> other.fills().stream()).toList();
        this.random = new Random(new SplittableRandom(seed * 31 + family.name().hashCode()).nextLong());
    }

    /** For a server whose errors about the older commands are its own. */
    Workload wellFormed() {
        distorts = false;
        return only(call -> true);
    }

    Workload only(Predicate<Call> wanted) {
        isWanted = wanted;
        return this;
    }

    Step next() {
        int dice = random.nextInt(100);
        List<Call> calls = new ArrayList<>();
        if (dice < 2 && !family.rare().isEmpty()) {
            add(calls, draw(Sender.MAIN, family.rare()));
        } else if (dice < 6) {
            // Or keys would only grow, and keep a type that they got by accident.
            calls.add(deleteKeysOf(Step.of(draw(Sender.MAIN, family.commands()))));
        } else if (dice < 12 && !family.waits().isEmpty()) {
            addWaiting(calls);
        } else if (dice < (family == TransactionFamily.FAMILY ? 50 : 17)) {
            addTransaction(calls);
        } else {
            add(calls, ordinaryCall(Sender.MAIN));
        }
        return new Step(calls);
    }

    private void addWaiting(List<Call> calls) {
        var waiters = new Step(
                List.of(draw(Sender.FIRST_WAITER, family.waits()), draw(Sender.SECOND_WAITER, family.waits())));
        if (random.nextBoolean()) {
            calls.add(deleteKeysOf(waiters));
        }
        calls.addAll(waiters.calls());
        for (int left = random.nextInt(1, 5); left > 0; left--) {
            switch (random.nextInt(6)) {
                case 0 -> addTransaction(calls);
                case 1 -> calls.add(deleteKeysOf(waiters));
                case 2 -> add(calls, exactCall(Sender.MAIN));
                default -> add(calls, draw(Sender.MAIN, family.fills()));
            }
        }
    }

    private void addTransaction(List<Call> calls) {
        if (random.nextInt(3) == 0) {
            Call rival = exactCall(Sender.RIVAL);
            // Only Baton counts a change to a stream's groups against a watch.
            boolean mayWatch = distorts || !rival.name().startsWith("X");
            calls.add(
                    Call.of("WATCH", !mayWatch ? "unwritten" : random.nextBoolean() ? rival.key() : Keys.any(random)));
            add(calls, rival);
        }
        calls.add(Call.of("MULTI"));
        for (int left = random.nextInt(4); left > 0; left--) {
            add(calls, random.nextInt(40) == 0 && distorts ? Call.of("MULTI") : exactCall(Sender.MAIN));
        }
        calls.add(Call.of(random.nextInt(8) == 0 ? "DISCARD" : "EXEC"));
    }

    private static void add(List<Call> calls, Call call) {
        calls.add(call);
        if (call.has("EXAT") || call.has("PXAT")) {
            // The time may be past. Collect the key now, before a scan does so in an order of its own.
            calls.add(new Call(call.sender(), List.of("EXISTS", call.key())));
        }
    }

    private Call deleteKeysOf(Step step) {
        return new Call(
                Sender.MAIN,
                Stream.concat(Stream.of("DEL", Keys.any(random)), step.keys().stream())
                        .toList());
    }

    /** A call whose reply needs no allowance, so that it can be compared inside another. */
    private Call exactCall(Sender sender) {
        return Stream.generate(() -> ordinaryCall(sender))
                .filter(Likeness::isExact)
                .findFirst()
                .orElseThrow();
    }

    private Call ordinaryCall(Sender sender) {
        int dice = random.nextInt(100);
        Call call = draw(sender, dice < 15 ? otherFills : dice < 35 ? family.fills() : family.commands());
        Call sent = random.nextInt(8) == 0 && distorts ? distort(call) : call;
        return isWanted.test(sent) ? sent : call;
    }

    private Call draw(Sender sender, List<Template> templates) {
        return Stream.generate(() ->
                        new Call(sender, Vocabulary.pick(random, templates).generate(random)))
                .filter(isWanted)
                .findFirst()
                .orElseThrow();
    }

    private Call distort(Call call) {
        List<String> words = new ArrayList<>(call.words());
        int position = random.nextInt(words.size());
        // MIGRATE keeps its host, so that it dials nothing but the test's own server.
        switch (call.name().equals("MIGRATE") ? 0 : random.nextInt(4)) {
            case 0 -> words.subList(Math.max(1, position), words.size()).clear();
            case 1 -> words.add(Vocabulary.pick(random, JUNK));
            case 2 -> words.set(position, position == 0 ? words.get(0) : Vocabulary.pick(random, JUNK));
            default -> words.replaceAll(word -> word.matches("[A-Z_]{2,}") ? word.toLowerCase(Locale.ROOT) : word);
        }
        return new Call(call.sender(), words);
    }
}
