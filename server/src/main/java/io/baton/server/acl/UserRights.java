package io.baton.server.acl;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.command.Command;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A user's passwords and permissions. Applying rules makes a new instance, so a refused rule changes nothing. */
final class UserRights {
    private final CommandCatalog catalog;
    private final Passwords passwords;
    // The first is the root, which rules outside parentheses change.
    private final List<Selector> selectors = new ArrayList<>();
    private boolean enabled;
    // Only remembered: Baton checks every payload.
    private String payloadRule = "";
    private boolean unrestricted;

    UserRights(CommandCatalog catalog, boolean allChannels) {
        this.catalog = catalog;
        passwords = new Passwords();
        selectors.add(new Selector(catalog, allChannels));
    }

    private UserRights(UserRights original) {
        catalog = original.catalog;
        passwords = original.passwords.copy();
        original.selectors.forEach(selector -> selectors.add(selector.copy()));
        enabled = original.enabled;
        payloadRule = original.payloadRule;
    }

    /** A selector may be spread over several words. {@code allChannels} is what a new or reset one starts with. */
    UserRights with(List<String> words, boolean allChannels) {
        var changed = new UserRights(this);
        List<String> rules = joinSelectors(words);
        for (int i = 0; i < rules.size(); i++) {
            try {
                changed.apply(rules.get(i), allChannels);
            } catch (RuleException mistake) {
                throw mistake.in(rules.get(i), rules.size() - i);
            }
        }
        changed.unrestricted = changed.selectors.stream().anyMatch(Selector::allowsEverything);
        return changed;
    }

    boolean isUnrestricted() {
        return unrestricted;
    }

    boolean needsNoPassword() {
        return passwords.acceptsAny();
    }

    boolean isEnabled() {
        return enabled;
    }

    boolean admits(Bytes password) {
        return passwords.accepts(password) && enabled;
    }

    @Nullable
    Denial check(Command command, Request request) {
        Denial furthest = Denial.OF_COMMAND;
        for (Selector selector : selectors) {
            Denial denial = selector.check(command, request);
            if (denial == null) {
                return null;
            }
            furthest = denial.cameLaterThan(furthest) ? denial : furthest;
        }
        return furthest;
    }

    /** Whether it may run a command that has no keys or subcommands. */
    boolean allowsCommand(String name) {
        return selectors.stream().anyMatch(selector -> selector.allowsCommand(name));
    }

    boolean allowsReadingAnyKey(Command command, Request request) {
        return selectors.stream().anyMatch(selector -> selector.allowsReadingAnyKey(command, request));
    }

    boolean allowsChannel(Bytes name, boolean isPattern) {
        return selectors.stream().anyMatch(selector -> selector.allowsChannel(name, isPattern));
    }

    /** Words that give a new user these rights. */
    List<String> describe(RuleForm form) {
        List<String> words = flags();
        passwords.hashes().forEach(hash -> words.add("#" + hash));
        words.addAll(selectors.get(0).describe(form));
        for (Selector selector : selectors.subList(1, selectors.size())) {
            words.addAll(List.of(("(" + String.join(" ", selector.describe(form)) + ")").split(" ", -1)));
        }
        return words;
    }

    /** The reply to {@code ACL GETUSER}. */
    void writeTo(RespWriter reply, RuleForm form) {
        List<String> flags = flags();
        reply.map(6).bulk("flags").set(flags.size());
        flags.forEach(reply::bulk);
        reply.bulk("passwords").array(passwords.hashes().size());
        passwords.hashes().forEach(reply::bulk);
        selectors.get(0).writeFields(reply, form);
        reply.bulk("selectors").array(selectors.size() - 1L);
        selectors.stream().skip(1).forEach(selector -> selector.writeFields(reply.map(3), form));
    }

    private List<String> flags() {
        return Stream.of(enabled ? "on" : "off", passwords.acceptsAny() ? "nopass" : "", payloadRule)
                .filter(flag -> !flag.isEmpty())
                .collect(Collectors.toCollection(ArrayList::new));
    }

    private void apply(String rule, boolean allChannels) {
        String keyword = rule.toLowerCase(Locale.ROOT);
        switch (keyword) {
            case "on", "off" -> enabled = keyword.equals("on");
            case "nopass", "resetpass" -> passwords.reset(keyword.equals("nopass"));
            case "sanitize-payload", "skip-sanitize-payload" -> payloadRule = keyword;
            case "clearselectors" -> selectors.subList(1, selectors.size()).clear();
            case "reset" -> {
                List.of("off", "resetpass", "sanitize-payload", "clearselectors")
                        .forEach(part -> apply(part, allChannels));
                selectors.set(0, new Selector(catalog, allChannels));
            }
            default -> applyMarked(rule, allChannels);
        }
    }

    private void applyMarked(String rule, boolean allChannels) {
        if ("><#!".indexOf(rule.charAt(0)) >= 0) {
            passwords.apply(rule.charAt(0), rule.substring(1));
        } else if (rule.startsWith("(")) {
            var selector = new Selector(catalog, allChannels);
            Arrays.stream(rule.substring(1, rule.length() - 1).split("\\s+"))
                    .filter(part -> !part.isEmpty())
                    .forEach(selector::apply);
            selectors.add(selector);
        } else {
            selectors.get(0).apply(rule);
        }
    }

    private static List<String> joinSelectors(List<String> words) {
        List<String> rules = new ArrayList<>();
        int start = 0;
        for (int i = 0; i < words.size(); i++) {
            if (!words.get(start).startsWith("(") || words.get(i).endsWith(")")) {
                rules.add(String.join(" ", words.subList(start, i + 1)));
                start = i + 1;
            }
        }
        if (start < words.size()) {
            throw new RuleException("Unmatched parenthesis in acl selector starting at '"
                    + RuleException.withoutPasswords(words.get(start)) + "'.");
        }
        rules.removeIf(String::isEmpty);
        return rules;
    }
}
