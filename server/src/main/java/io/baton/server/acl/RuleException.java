package io.baton.server.acl;

import static java.util.Objects.requireNonNull;

import java.util.regex.Pattern;

/** Says that an ACL rule is wrong, and why. */
final class RuleException extends RuntimeException {
    private static final String UNKNOWN_NAME = "Unknown command or category name in ACL";
    private static final Pattern PASSWORD = Pattern.compile("(^[<>]).*|([( ][<>])\\S*", Pattern.DOTALL);

    private final String rule;
    private final int position;

    RuleException(String reason) {
        this(reason, "", 0);
    }

    private RuleException(String reason, String rule, int position) {
        super(reason, null, false, false);
        this.rule = rule;
        this.position = position;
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

    /** The position counts from the end, where the last rule is 1, because callers put rules of their own in front. */
    RuleException in(String refusedRule, int positionFromEnd) {
        return new RuleException(reason(), withoutPasswords(refusedRule), positionFromEnd);
    }

    /** The reason, for a log. If the rule cannot be shown, this says where on its line it is. */
    String reasonForLogs() {
        if (position == 0 || !ruleFitForLogs().isEmpty()) {
            return reason();
        }
        return reason() + (position == 1 ? " (in the last rule)" : " (in rule " + position + " from the end)");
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
