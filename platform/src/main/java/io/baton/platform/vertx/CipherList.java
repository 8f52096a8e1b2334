package io.baton.platform.vertx;

import static java.util.Objects.requireNonNull;

import io.netty.handler.ssl.CipherSuiteConverter;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Picks among the JDK's cipher suites by lists in OpenSSL's notation, such as {@code ECDHE+AESGCM:!AES128}. */
final class CipherList {
    private CipherList() {}

    static List<String> select(List<String> offered, String ciphers, String suites) throws GeneralSecurityException {
        // Only the suites before TLS 1.3 name a key exchange.
        Map<Boolean, List<String>> byAge =
                offered.stream().collect(Collectors.partitioningBy(name -> name.contains("_WITH_")));
        List<String> selected = new ArrayList<>(select(requireNonNull(byAge.get(false)), suites));
        selected.addAll(select(requireNonNull(byAge.get(true)), ciphers));
        return selected;
    }

    private static Set<String> select(List<String> offered, String list) throws GeneralSecurityException {
        Set<String> selected = new LinkedHashSet<>(list.isEmpty() ? offered : List.of());
        Set<String> banned = new HashSet<>();
        for (String term : list.split("[:, @]+", -1)) {
            String pattern = term.replaceFirst("^[-+!]", "");
            List<String> named =
                    offered.stream().filter(suite -> matches(suite, pattern)).toList();
            if (term.startsWith("!")) {
                banned.addAll(named);
            } else if (term.startsWith("-")) {
                named.forEach(selected::remove);
            } else if (term.startsWith("+")) {
                selected.addAll(named.stream().filter(selected::remove).toList());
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

    private static boolean matches(String suite, String pattern) {
        return pattern.equals(suite)
                || pattern.equals(CipherSuiteConverter.toOpenSsl(suite, false))
                || Stream.of(pattern.split("\\+", -1)).allMatch(trait -> has(suite, trait));
    }

    private static boolean has(String suite, String trait) {
        return switch (trait) {
            case "DEFAULT", "ALL", "HIGH", "TLSv1.2" -> true;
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
