package io.baton.sentinel;

import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** How to talk to a node: the credentials, either of which may be empty, and the names of its commands. */
record Login(String user, String password, Map<String, String> renamedCommands) {
    List<String> rename(String... words) {
        String[] renamed = words.clone();
        renamed[0] = renamedCommands.getOrDefault(words[0], words[0]);
        return Arrays.asList(renamed);
    }
}
