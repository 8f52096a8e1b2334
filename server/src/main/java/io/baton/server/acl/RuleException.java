package io.baton.server.acl;

import static java.util.Objects.requireNonNull;

import java.util.regex.Pattern;

/** Says that an ACL rule is wrong, and why. */
final class RuleException extends RuntimeException {
    private static final String UNKNOWN_NAME = "Unknown command or category name in ACL";
    private static final Pattern PASSWORD = Pattern.compile("(^[<>]).*|([( ][<>])\\S*", Pattern.DOTALL);

    private final String rule;

    RuleException(String reason) {
        this(reason, "");
    }

    private RuleException(String reason, String rule) {
        super(reason, null, false, false);
        this.rule = rule;
    }

    static RuleException syntax() {
        return new RuleException("Syntax error");
    }

    static RuleException unknownName() {
        return new RuleException(UNKNOWN_NAME);
    }

    static String withoutPasswords(String rule) {
        return PASSWORD.matcher(rule).replaceAll("$1$2(redacted)");
    }

    RuleException in(String refusedRule) {
        return new RuleException(reason(), withoutPasswords(refusedRule));
    }

    String reason() {
        return requireNonNull(getMessage());
    }

    /** Empty if the mistake is not that of one rule. */
    String rule() {
        return rule;
    }

    /** The rule, for a log. It is left out if it could be a password that lacks its leading {@code >}. */
    String ruleFitForLogs() {
        return reason().equals(UNKNOWN_NAME) ? rule : "";
    }
}
