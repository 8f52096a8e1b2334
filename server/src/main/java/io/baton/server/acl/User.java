package io.baton.server.acl;

import java.util.List;
import java.util.stream.Stream;

/** An ACL user. A change of its rights applies at once to every connection that is logged in as it. */
final class User {
    static final String DEFAULT = "default";

    final String name;
    UserRights rights;

    User(String name, UserRights rights) {
        this.name = name;
        this.rights = rights;
    }

    static boolean isValidName(String name) {
        return !name.isEmpty() && Selector.isOneWord(name);
    }

    /** The name, then the rules. */
    List<String> words(RuleForm form) {
        return Stream.concat(Stream.of(name), rights.describe(form).stream()).toList();
    }

    /** Its line in {@code ACL LIST} and in an ACL file. */
    String line(RuleForm form) {
        return "user " + String.join(" ", words(form));
    }
}
