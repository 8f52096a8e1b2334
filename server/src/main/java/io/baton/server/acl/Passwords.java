package io.baton.server.acl;

import io.baton.protocol.Bytes;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.Set;

/** A user's passwords, as SHA-256 hashes in hexadecimal. */
final class Passwords {
    private final Set<String> hashes = new LinkedHashSet<>();
    private boolean acceptsAny;

    Passwords copy() {
        var copy = new Passwords();
        copy.hashes.addAll(hashes);
        copy.acceptsAny = acceptsAny;
        return copy;
    }

    void reset(boolean acceptAny) {
        hashes.clear();
        acceptsAny = acceptAny;
    }

    /** Takes a rule that adds or removes a password or a hash. */
    void apply(char mark, String value) {
        String hash = mark == '>' || mark == '<' ? hash(Bytes.of(value)) : value;
        if (!hash.matches("[0-9a-f]{64}")) {
            throw new RuleException("The password hash must be exactly 64 characters and contain only lowercase"
                    + " hexadecimal characters");
        }
        if (mark == '>' || mark == '#') {
            hashes.add(hash);
            acceptsAny = false;
        } else if (!hashes.remove(hash)) {
            throw new RuleException("The password you are trying to remove from the user does not exist");
        }
    }

    boolean acceptsAny() {
        return acceptsAny;
    }

    boolean accepts(Bytes password) {
        if (acceptsAny) {
            return true;
        }
        byte[] given = Bytes.of(hash(password)).toArray();
        return hashes.stream()
                .anyMatch(hash -> MessageDigest.isEqual(given, Bytes.of(hash).toArray()));
    }

    Set<String> hashes() {
        return hashes;
    }

    private static String hash(Bytes password) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(password.toArray()));
        } catch (NoSuchAlgorithmException impossible) {
            throw new AssertionError("Every JDK has SHA-256", impossible);
        }
    }
}
