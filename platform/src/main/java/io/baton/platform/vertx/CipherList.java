package io.baton.platform.vertx;

import static java.util.Objects.requireNonNull;

import io.netty.handler.ssl.CipherSuiteConverter;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Picks among the JDK's cipher suites by lists in OpenSSL's notation, such as {@code ECDHE+AESGCM:!AES128}. */
final class CipherList {
    private static final Pattern SECURITY_LEVEL = Pattern.compile(".*@SECLEVEL=([0-5]).*");
    private static final int DEFAULT_SECURITY_LEVEL = 2;

    /** The order in which OpenSSL adds the ciphers that one word names. */
    private static final Comparator<String> PREFERENCE = Comparator.comparing((String suite) -> has(suite, "kRSA"))
            .thenComparing(suite -> has(suite, "CBC"))
            .thenComparing(suite -> has(suite, "SHA"))
            .thenComparing(suite -> rank(suite, "AES256", "CHACHA20"))
            .thenComparing(suite -> rank(suite, "ECDHE"))
            .thenComparing(suite -> rank(suite, "aECDSA", "aDSS"));

    private CipherList() {}

    /** How strong peers' certificates must be, from 0 to 5. */
    static int securityLevel(String ciphers) {
        Matcher level = SECURITY_LEVEL.matcher(ciphers);
        return level.matches() ? Integer.parseInt(level.group(1)) : DEFAULT_SECURITY_LEVEL;
    }

    static List<String> select(List<String> offered, String ciphers, String suites) throws GeneralSecurityException {
        // Only the suites before TLS 1.3 name a key exchange.
        Map<Boolean, List<String>> byAge =
                offered.stream().sorted(PREFERENCE).collect(Collectors.partitioningBy(name -> name.contains("_WITH_")));
        List<String> selected = new ArrayList<>(select(requireNonNull(byAge.get(false)), suites));
        selected.addAll(select(requireNonNull(byAge.get(true)), ciphers));
        return selected;
    }

    private static Set<String> select(List<String> offered, String list) throws GeneralSecurityException {
        Set<String> selected = new LinkedHashSet<>(list.isEmpty() ? offered : List.of());
        Set<String> banned = new HashSet<>();
        for (String term : list.split("[:,; ]+|(?=@)", -1)) {
            String pattern = term.replaceFirst("^[-+!]", "");
            List<String> named =
                    offered.stream().filter(suite -> matches(suite, pattern)).toList();
            if (term.equals("@STRENGTH")) {
                moveToEnd(selected, suite -> has(suite, "AES128"));
            } else if (term.startsWith("!")) {
                banned.addAll(named);
            } else if (term.startsWith("-")) {
                named.forEach(selected::remove);
            } else if (term.startsWith("+")) {
                moveToEnd(selected, named::contains);
            } else {
                selected.addAll(named);
            }
        }
        selected.removeAll(banned);
        if (selected.isEmpty()) {
            throw new GeneralSecurityException("Failed to configure ciphers: " + list);
        }
        return selected;
    }

    private static void moveToEnd(Set<String> selected, Predicate<String> which) {
        List<String> moved = selected.stream().filter(which).toList();
        moved.forEach(selected::remove);
        selected.addAll(moved);
    }

    /** The position of the first of the traits that the suite has. */
    private static int rank(String suite, String... traits) {
        return (int) Stream.of(traits).takeWhile(trait -> !has(suite, trait)).count();
    }

    private static boolean matches(String suite, String pattern) {
        return pattern.equals(suite)
                || pattern.equals(CipherSuiteConverter.toOpenSsl(suite, false))
                || Stream.of(pattern.split("\\+", -1)).allMatch(trait -> has(suite, trait));
    }

    private static boolean has(String suite, String trait) {
        return switch (trait) {
            case "ALL", "HIGH" -> true;
            case "DEFAULT" -> !has(suite, "DSS");
            case "COMPLEMENTOFDEFAULT" -> has(suite, "DSS");
            case "FIPS" -> has(suite, "AES");
            case "TLSv1.2" -> !has(suite, "SHA");
            case "TLSv1", "TLSv1.0" -> has(suite, "SHA") && has(suite, "ECDHE");
            case "SSLv3" -> has(suite, "SHA") && !has(suite, "ECDHE");
            case "ECDHE", "EECDH", "kECDHE", "kEECDH", "ECDH" -> suite.startsWith("TLS_ECDHE_");
            case "DHE", "EDH", "kDHE", "kEDH", "DH" -> suite.startsWith("TLS_DHE_");
            case "RSA", "kRSA" -> suite.startsWith("TLS_RSA_");
            case "aRSA", "aECDSA", "aDSS" -> suite.contains("_" + trait.substring(1) + "_");
            case "AESGCM" -> suite.contains("_GCM_");
            case "AES128", "AES256" -> suite.contains("_AES_" + trait.substring(3));
            case "AES", "CHACHA20", "ECDSA", "DSS", "CBC" -> suite.contains("_" + trait + "_");
            case "SHA", "SHA1" -> suite.endsWith("_SHA");
            case "SHA256", "SHA384" -> suite.endsWith("_CBC_" + trait);
            default -> false;
        };
    }
}
