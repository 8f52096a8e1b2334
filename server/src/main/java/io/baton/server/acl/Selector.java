package io.baton.server.acl;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.command.Command;
import io.baton.server.command.Glob;
import io.baton.server.command.KeyFlag;
import io.baton.server.command.KeySpec;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Commands, keys and channels that go together: a request passes if one selector allows all of it. */
final class Selector {
    private static final int READ = 1;
    private static final int WRITE = 2;
    private static final Bytes EVERYTHING = Bytes.of("*");

    private final AllowedCommands commands;
    private final Map<Bytes, Integer> accessByKeyPattern = new LinkedHashMap<>();
    private final Set<Bytes> channelPatterns = new LinkedHashSet<>();
    private boolean allKeys;
    private boolean allChannels;

    Selector(CommandCatalog catalog, boolean allChannels) {
        this(new AllowedCommands(catalog), allChannels);
    }

    private Selector(AllowedCommands commands, boolean allChannels) {
        this.commands = commands;
        this.allChannels = allChannels;
    }

    /** Whether the text can stand on a line of an ACL file, which has no quoting. */
    static boolean isOneWord(String text) {
        return text.chars().noneMatch(character -> " \t\n\r\f\013\0".indexOf(character) >= 0);
    }

    Selector copy() {
        var copy = new Selector(commands.copy(), allChannels);
        copy.accessByKeyPattern.putAll(accessByKeyPattern);
        copy.channelPatterns.addAll(channelPatterns);
        copy.allKeys = allKeys;
        return copy;
    }

    void apply(String rule) {
        switch (rule.toLowerCase(Locale.ROOT)) {
            case "allkeys", "~*" -> resetKeys(true);
            case "resetkeys" -> resetKeys(false);
            case "allchannels", "&*" -> resetChannels(true);
            case "resetchannels" -> resetChannels(false);
            case "allcommands" -> commands.set("@all", true);
            case "nocommands" -> commands.set("@all", false);
            case "alldbs" -> {}
            default -> applyMarked(rule);
        }
    }

    boolean allowsEverything() {
        return allKeys && allChannels && commands.allowsAll();
    }

    @Nullable
    Denial check(Command command, Request request) {
        if (!commands.allows(command, request)) {
            return Denial.OF_COMMAND;
        }
        // Null if the request is malformed, which the command itself will say.
        List<KeySpec.Use> uses = allKeys || command.keySpecs().isEmpty() ? null : command.keysOf(request);
        for (KeySpec.Use use : uses == null ? List.<KeySpec.Use>of() : uses) {
            if (!use.flags().contains(KeyFlag.NOT_KEY) && !allowsKey(request.get(use.index()), accessFor(use))) {
                return new Denial(Denial.Reason.KEY, use.index());
            }
        }
        return allChannels ? null : checkChannels(command.name(), request);
    }

    boolean allowsCommand(String name) {
        return commands.allowsWhole(name);
    }

    boolean allowsReadingAnyKey(Command command, Request request) {
        return commands.allows(command, request)
                && (allKeys || (accessByKeyPattern.getOrDefault(EVERYTHING, 0) & READ) != 0);
    }

    /** A pattern to subscribe to must be one of the selector's own, letter for letter. */
    boolean allowsChannel(Bytes name, boolean isPattern) {
        return allChannels
                || (isPattern
                        ? channelPatterns.contains(name)
                        : channelPatterns.stream().anyMatch(pattern -> Glob.matches(pattern, name)));
    }

    List<String> describe(RuleForm form) {
        List<String> rules = new ArrayList<>(keyRules());
        if (!allChannels) {
            rules.add("resetchannels");
        }
        rules.addAll(channelRules());
        rules.addAll(form.of(commands));
        return rules;
    }

    /** Writes its commands, keys and channels as three fields of a map. */
    void writeFields(RespWriter reply, RuleForm form) {
        reply.bulk("commands").bulk(String.join(" ", form.of(commands)));
        reply.bulk("keys").bulk(String.join(" ", keyRules()));
        reply.bulk("channels").bulk(String.join(" ", channelRules()));
    }

    private void applyMarked(String rule) {
        switch (rule.isEmpty() ? ' ' : rule.charAt(0)) {
            case '+' -> commands.set(rule.substring(1), true);
            case '-' -> commands.set(rule.substring(1), false);
            case '~' -> addKeys("RW", rule.substring(1));
            case '%' -> {
                String[] parts = rule.substring(1).split("~", 2);
                addKeys(parts[0].toUpperCase(Locale.ROOT), parts.length == 2 ? parts[1] : "");
            }
            case '&' -> channelPatterns.add(pattern(rule.substring(1), allChannels, "channels", "channels"));
            default ->
                throw rule.toLowerCase(Locale.ROOT).matches("db=.*|resetdbs")
                        ? new RuleException("Baton cannot keep a user from a database")
                        : RuleException.syntax();
        }
    }

    private void addKeys(String letters, String glob) {
        Bytes pattern = pattern(glob, allKeys, "keys", "patterns");
        if (!letters.matches("[RW]+")) {
            throw RuleException.syntax();
        }
        int access = (letters.contains("R") ? READ : 0) | (letters.contains("W") ? WRITE : 0);
        accessByKeyPattern.merge(pattern, access, (old, added) -> old | added);
    }

    private static Bytes pattern(String glob, boolean hasAll, String kind, String listed) {
        if (hasAll) {
            throw new RuleException("Adding a pattern after the * pattern (or the 'all" + kind
                    + "' flag) is not valid and does not have any effect. Try 'reset" + kind
                    + "' to start with an empty list of " + listed);
        }
        if (!isOneWord(glob)) {
            throw RuleException.syntax();
        }
        return Bytes.of(glob);
    }

    private void resetKeys(boolean all) {
        allKeys = all;
        accessByKeyPattern.clear();
    }

    private void resetChannels(boolean all) {
        allChannels = all;
        channelPatterns.clear();
    }

    private static int accessFor(KeySpec.Use use) {
        Set<KeyFlag> flags = use.flags();
        boolean writes =
                flags.contains(KeyFlag.INSERT) || flags.contains(KeyFlag.UPDATE) || flags.contains(KeyFlag.DELETE);
        return (flags.contains(KeyFlag.ACCESS) ? READ : 0) | (writes ? WRITE : 0);
    }

    private boolean allowsKey(Bytes key, int needed) {
        for (Map.Entry<Bytes, Integer> granted : accessByKeyPattern.entrySet()) {
            if ((granted.getValue() & needed) == needed && Glob.matches(granted.getKey(), key)) {
                return true;
            }
        }
        return false;
    }

    private @Nullable Denial checkChannels(String command, Request request) {
        int last = switch (command) {
            case "publish", "spublish" -> 1;
            case "subscribe", "ssubscribe", "psubscribe" -> request.size() - 1;
            default -> 0;
        };
        for (int i = 1; i <= last; i++) {
            if (!allowsChannel(request.get(i), command.equals("psubscribe"))) {
                return new Denial(Denial.Reason.CHANNEL, i);
            }
        }
        return null;
    }

    private List<String> keyRules() {
        List<String> rules = new ArrayList<>(allKeys ? List.of("~*") : List.of());
        accessByKeyPattern.forEach(
                (pattern, access) -> rules.add((access == READ ? "%R~" : access == WRITE ? "%W~" : "~") + pattern));
        return rules;
    }

    private List<String> channelRules() {
        return allChannels
                ? List.of("&*")
                : channelPatterns.stream().map(pattern -> "&" + pattern).toList();
    }
}
