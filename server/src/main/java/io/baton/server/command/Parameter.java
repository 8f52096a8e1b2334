package io.baton.server.command;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One argument in a command's documentation, read from a short notation:
 *
 * <ul>
 *   <li>{@code name} or {@code name:type}, with the types {@code key}, {@code int}, {@code double}, {@code pattern},
 *       {@code time} and {@code token}; {@code #1} after it names a key specification other than the first;
 *   <li>{@code TOKEN} alone, or {@code TOKEN=name} for an argument that follows a token; odd tokens are quoted;
 *   <li>{@code name(a b)} for a sequence and {@code name(a|b)} for a choice;
 *   <li>{@code [x]} if optional, {@code x...} if repeatable, {@code x...!} if the token is repeated too.
 * </ul>
 *
 * @param keySpec the index of the key specification, or -1
 */
public record Parameter(
        String name, String type, int keySpec, @Nullable String token, List<String> flags, List<Parameter> children) {
    private static final Map<String, String> TYPES = Map.of(
            "key",
            "key",
            "int",
            "integer",
            "double",
            "double",
            "pattern",
            "pattern",
            "time",
            "unix-time",
            "token",
            "pure-token");

    public static List<Parameter> parse(String notation) {
        return notation.isEmpty() ? List.of() : new Parser(notation).sequence();
    }

    /** As a manual shows it. */
    public String usage() {
        String inner =
                children.stream().map(Parameter::usage).collect(Collectors.joining(type.equals("oneof") ? "|" : " "));
        String value = type.equals("pure-token") ? "" : children.isEmpty() ? "<" + name + ">" : inner;
        String once = token == null ? value : (token + " " + value).strip();
        String all = flags.contains("multiple") ? once + " ..." : once;
        return flags.contains("optional") ? "[" + all + "]" : type.equals("oneof") ? "(" + all + ")" : all;
    }

    private static final class Parser {
        private final String text;
        private int at;

        Parser(String text) {
            this.text = text;
        }

        List<Parameter> sequence() {
            List<Parameter> parameters = new ArrayList<>();
            do {
                parameters.add(parameter());
            } while (take(" "));
            return parameters;
        }

        private Parameter parameter() {
            List<String> flags = new ArrayList<>();
            if (take("[")) {
                flags.add("optional");
            }
            String token = token();
            String word = token == null || take("=") ? until(" |()[].#") : token.toLowerCase(Locale.ROOT) + ":token";
            String declaredType = TYPES.get(word.substring(word.lastIndexOf(':') + 1));
            boolean typed = declaredType != null && word.contains(":");
            String name = typed ? word.substring(0, word.lastIndexOf(':')) : word;
            String type = typed ? requireNonNull(declaredType) : "string";
            int keySpec = take("#") ? text.charAt(at++) - '0' : type.equals("key") ? 0 : -1;
            List<Parameter> children = new ArrayList<>();
            if (take("(")) {
                children.addAll(sequence());
                type = text.startsWith("|", at) ? "oneof" : "block";
                while (take("|")) {
                    children.add(parameter());
                }
                expect(")");
            }
            if (take("...")) {
                flags.addAll(take("!") ? List.of("multiple", "multiple_token") : List.of("multiple"));
            }
            if (flags.contains("optional")) {
                expect("]");
            }
            return new Parameter(name, type, keySpec, token, flags, children);
        }

        private @Nullable String token() {
            if (take("'")) {
                String quoted = until("'");
                expect("'");
                return quoted;
            }
            return Character.isUpperCase(text.charAt(at)) ? until(" |()[].=") : null;
        }

        private String until(String stops) {
            int start = at;
            while (at < text.length() && stops.indexOf(text.charAt(at)) < 0) {
                at++;
            }
            return text.substring(start, at);
        }

        private boolean take(String wanted) {
            boolean found = text.startsWith(wanted, at);
            at += found ? wanted.length() : 0;
            return found;
        }

        private void expect(String wanted) {
            if (!take(wanted)) {
                throw new IllegalArgumentException("expected " + wanted + " at " + at + " of: " + text);
            }
        }
    }
}
