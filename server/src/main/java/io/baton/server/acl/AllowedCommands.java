package io.baton.server.acl;

import io.baton.protocol.resp.Request;
import io.baton.server.command.AclCategory;
import io.baton.server.command.Command;
import io.baton.server.command.CommandFlag;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The commands that a selector allows. */
final class AllowedCommands {
    private final CommandCatalog catalog;
    private final Set<String> names = new HashSet<>();
    // Of commands that are otherwise refused.
    private final Map<String, Set<String>> firstArguments = new HashMap<>();
    /** The rules since the last one about all commands, each target with its latest sign, oldest first. */
    private final Map<String, Boolean> given = new LinkedHashMap<>();

    private boolean beganWithAll;

    AllowedCommands(CommandCatalog catalog) {
        this.catalog = catalog;
    }

    AllowedCommands copy() {
        var copy = new AllowedCommands(catalog);
        copy.names.addAll(names);
        firstArguments.forEach((name, words) -> copy.firstArguments.put(name, new LinkedHashSet<>(words)));
        copy.beganWithAll = beganWithAll;
        copy.given.putAll(given);
        return copy;
    }

    boolean allowsAll() {
        return names.size() == catalog.names().size();
    }

    boolean allowsWhole(String name) {
        return names.contains(name);
    }

    boolean allows(Command command, Request request) {
        if (names.contains(command.name()) || command.has(CommandFlag.NO_AUTH)) {
            return true;
        }
        Set<String> words = firstArguments.get(command.name());
        return words != null && request.size() > 1 && words.stream().anyMatch(request.get(1)::is);
    }

    /** Takes what follows the + or - of a rule. */
    void set(String target, boolean allowed) {
        String name = target.toLowerCase(Locale.ROOT);
        if (!AbsentCommands.contains(name) || catalog.names().contains(name) || (allowed && isFirstArgument(name))) {
            apply(name, allowed);
        }
        given.keySet()
                .removeIf(earlier -> name.equals("@all") || earlier.equals(name) || earlier.startsWith(name + "|"));
        if (!name.equals("@all")) {
            given.put(name, allowed);
        }
    }

    /** The rules as they were given, so they name no command that their author's server lacks. */
    List<String> asGiven() {
        List<String> rules = new ArrayList<>(List.of(beganWithAll ? "+@all" : "-@all"));
        given.forEach((target, allowed) -> rules.add((allowed ? "+" : "-") + target));
        return rules;
    }

    /** Whether it names a word after a command that has no subcommands here. */
    private boolean isFirstArgument(String name) {
        int bar = name.indexOf('|');
        return bar >= 0 && catalog.family(name.substring(0, bar)).size() == 1;
    }

    private void apply(String name, boolean allowed) {
        if (name.equals("@all")) {
            beganWithAll = allowed;
            firstArguments.clear();
            names.clear();
            names.addAll(allowed ? catalog.names() : Set.of());
        } else if (name.startsWith("@")) {
            AclCategory category = CommandCatalog.category(name.substring(1));
            if (category == null) {
                throw RuleException.unknownName();
            }
            catalog.namesIn(category).forEach(each -> setFamily(each, allowed));
        } else if (catalog.names().contains(name)) {
            setFamily(name, allowed);
        } else if (allowed && name.contains("|")) {
            int bar = name.lastIndexOf('|');
            allowFirstArgument(name.substring(0, bar), name.substring(bar + 1));
        } else {
            throw RuleException.unknownName();
        }
    }

    /** Rules that give this set: all or nothing, then the categories that fit, then the exceptions. */
    List<String> summarize() {
        List<String> rules = new ArrayList<>();
        var sofar = new AllowedCommands(catalog);
        BiConsumer<String, Boolean> write = (target, allowed) -> {
            rules.add((allowed ? "+" : "-") + target);
            sofar.apply(target, allowed);
        };
        write.accept("@all", beganWithAll);
        Set<String> unexplained = new HashSet<>(catalog.names());
        unexplained.removeIf(name -> names.contains(name) == beganWithAll);
        for (AclCategory best = bestFit(unexplained); best != null; best = bestFit(unexplained)) {
            write.accept("@" + best.label(), !beganWithAll);
            catalog.namesIn(best).forEach(name -> catalog.family(name).forEach(unexplained::remove));
        }
        for (String name : catalog.names()) {
            if (names.contains(name) != sofar.names.contains(name)) {
                write.accept(name, names.contains(name));
            }
            firstArguments.getOrDefault(name, Set.of()).forEach(word -> rules.add("+" + name + "|" + word));
        }
        return rules;
    }

    /** Of the categories that lie mostly within the names, the one with the fewest outside, and then the largest. */
    private @Nullable AclCategory bestFit(Set<String> wanted) {
        if (wanted.isEmpty()) {
            return null;
        }
        record Fit(AclCategory category, long inside, long outside) {}
        return Arrays.stream(AclCategory.values())
                .map(category -> {
                    Set<String> members = catalog.namesIn(category);
                    long inside = members.stream().filter(wanted::contains).count();
                    return new Fit(category, inside, members.size() - inside);
                })
                .filter(fit -> fit.inside() > fit.outside())
                .min(Comparator.comparingLong(Fit::outside).thenComparingLong(fit -> -fit.inside()))
                .map(Fit::category)
                .orElse(null);
    }

    private void setFamily(String name, boolean allowed) {
        for (String member : catalog.family(name)) {
            firstArguments.remove(member);
            if (allowed) {
                names.add(member);
            } else {
                names.remove(member);
            }
        }
    }

    private void allowFirstArgument(String name, String word) {
        if (!catalog.names().contains(name)) {
            throw RuleException.unknownName();
        }
        if (name.contains("|")) {
            throw new RuleException("Allowing first-arg of a subcommand is not supported");
        }
        if (word.isEmpty() || !Selector.isOneWord(word)) {
            throw RuleException.syntax();
        }
        if (catalog.family(name).size() > 1) {
            throw RuleException.unknownName();
        }
        if (!names.contains(name)) {
            firstArguments
                    .computeIfAbsent(name, unused -> new LinkedHashSet<>())
                    .add(word);
        }
    }
}
