package io.baton.it.differential;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A grammar for commands. A word stands for itself, {@code <name>} draws from the {@link Vocabulary}, {@code (a | b)}
 * chooses, {@code [a | b]} may choose, <code>{a | b}</code> chooses one to three times, and <code>#{a}</code> does so
 * after a word that says how many times.
 */
final class Template {
    private static final Pattern TOKEN = Pattern.compile("#\\{|[\\[\\](){}|]|[^\\s\\[\\](){}|]+");
    private static final Set<String> CLOSERS = Set.of(")", "]", "}");

    private interface Part {
        void addTo(List<String> words, Random random);
    }

    private final Deque<String> tokens;
    private final Part whole;

    Template(String grammar) {
        tokens = TOKEN.matcher(grammar + ")")
                .results()
                .map(MatchResult::group)
                .collect(Collectors.toCollection(ArrayDeque::new));
        whole = parseChoice();
        if (!tokens.isEmpty()) {
            throw new IllegalArgumentException("Unbalanced brackets in " + grammar);
        }
    }

    List<String> generate(Random random) {
        List<String> words = new ArrayList<>();
        whole.addTo(words, random);
        return words;
    }

    private Part parseChoice() {
        List<List<Part>> alternatives = new ArrayList<>(List.of(new ArrayList<>()));
        for (String token = tokens.remove(); !CLOSERS.contains(token); token = tokens.remove()) {
            if (token.equals("|")) {
                alternatives.add(new ArrayList<>());
            } else {
                alternatives.get(alternatives.size() - 1).add(parsePart(token));
            }
        }
        return (words, random) -> Vocabulary.pick(random, alternatives).forEach(part -> part.addTo(words, random));
    }

    private Part parsePart(String token) {
        return switch (token) {
            case "(" -> parseChoice();
            case "[" -> repeat(parseChoice(), 0, 1, false);
            case "{" -> repeat(parseChoice(), 1, 3, false);
            case "#{" -> repeat(parseChoice(), 1, 3, true);
            default -> {
                Vocabulary.Source source = token.matches("<.+>")
                        ? Vocabulary.named(token.substring(1, token.length() - 1))
                        : random -> List.of(token);
                yield (words, random) -> words.addAll(source.draw(random));
            }
        };
    }

    private static Part repeat(Part part, int least, int most, boolean counted) {
        return (words, random) -> {
            int times = random.nextInt(least, most + 1);
            if (counted) {
                words.add(random.nextInt(20) == 0 ? Integer.toString(random.nextInt(-1, 5)) : Integer.toString(times));
            }
            for (int i = 0; i < times; i++) {
                part.addTo(words, random);
            }
        };
    }
}
