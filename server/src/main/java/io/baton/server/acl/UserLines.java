package io.baton.server.acl;

import static java.util.Objects.requireNonNull;

import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The {@code user} lines of the configuration: reads them at start, and keeps them true for the next rewrite. */
final class UserLines {
    private record Included(List<String> words, UserRights rights) {}

    private final Config config;
    private final Users users;
    private final Map<String, Included> included = new HashMap<>();

    UserLines(Config config, Users users) {
        this.config = config;
        this.users = users;
    }

    void read() {
        Map<String, UserRights> defined = new HashMap<>();
        Set<String> inMainFile = new HashSet<>();
        List<String> mistakes = new ArrayList<>();
        List<List<String>> lines = config.get(AclOptions.USERS);
        for (int i = 0; i < lines.size(); i++) {
            List<String> words = lines.get(i);
            String name = words.get(0);
            boolean isIncluded = config.isIncluded(AclOptions.USERS, i);
            try {
                // A rewrite cannot change an included file, so it overrides that file's line with a later one.
                if (inMainFile.contains(name) || (isIncluded && included.containsKey(name))) {
                    throw new RuleException("Duplicate user found. A user can only be defined once in config files");
                }
                defined.put(name, define(name, words.subList(1, words.size())));
            } catch (RuleException mistake) {
                String culprit = mistake.ruleFitForLogs().isEmpty() ? name : mistake.rule();
                String reason = "Error in user declaration '" + culprit + "': " + mistake.reasonForLogs();
                mistakes.add(config.errorAt(AclOptions.USERS, i, reason).reason());
                continue;
            }
            if (isIncluded) {
                included.put(name, new Included(words, requireNonNull(defined.get(name))));
            } else {
                inMainFile.add(name);
            }
        }
        if (!mistakes.isEmpty()) {
            throw new ConfigException(String.join("\n", mistakes));
        }
        users.replaceAll(defined, null);
    }

    /** Updates the option, and returns the lines that the main file should have, each without its first word. */
    List<List<String>> update() {
        List<List<String>> all = new ArrayList<>();
        List<List<String>> own = new ArrayList<>();
        for (User user : users.all()) {
            Included line = included.get(user.name);
            if (line != null && line.rights() == user.rights) {
                all.add(line.words());
            } else if (line != null || !goesWithoutSaying(user)) {
                own.add(user.words(RuleForm.AS_GIVEN));
            }
        }
        all.addAll(own);
        config.set(AclOptions.USERS, List.copyOf(all));
        return own;
    }

    /** Whether the user needs no line. One for the default user would override a later edit of {@code requirepass}. */
    private boolean goesWithoutSaying(User user) {
        return user == users.defaultUser()
                && user.rights
                        .describe(RuleForm.AS_GIVEN)
                        .equals(users.impliedDefault().describe(RuleForm.AS_GIVEN));
    }

    private UserRights define(String name, List<String> rules) {
        if (!User.isValidName(name)) {
            throw new RuleException("Spaces not allowed in ACL usernames");
        }
        Stream<String> first = name.equals(User.DEFAULT) ? Stream.of("reset") : Stream.empty();
        return users.define(Stream.concat(first, rules.stream()).toList());
    }
}
