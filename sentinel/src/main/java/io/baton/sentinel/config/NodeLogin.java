package io.baton.sentinel.config;

import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** The credentials for a node, either of which may be empty, and the names that its commands have there. */
public record NodeLogin(String user, String password, Map<String, String> renamedCommands) {
    public List<String> rename(String... words) {
        String[] renamed = words.clone();
        renamed[0] = nameOf(words[0]);
        return Arrays.asList(renamed);
    }

    public String nameOf(String command) {
        return renamedCommands.getOrDefault(command, command);
    }

    /** The arguments of {@code AUTH}; none without a password. */
    public List<String> credentials() {
        if (password.isEmpty()) {
            return List.of();
        }
        return user.isEmpty() ? List.of(password) : List.of(user, password);
    }
}
