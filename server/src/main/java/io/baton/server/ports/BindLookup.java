package io.baton.server.ports;

import io.baton.platform.Network;
import io.baton.server.config.ConfigException;
import io.baton.server.config.Lookup;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.LoggerFactory;

/** Finds the IP addresses that the words of {@code bind} name, each with whether it may be unavailable. */
record BindLookup(Network network, List<String> words) implements Lookup<Map<String, Boolean>> {
    static final String ANY_IPV4 = "0.0.0.0";
    static final String ANY_IPV6 = "::";

    @Override
    public Map<String, Boolean> run() {
        Map<String, Boolean> resolved = new LinkedHashMap<>();
        for (String word : words) {
            boolean optional = word.startsWith("-");
            String host = optional ? word.substring(1) : word;
            try {
                resolved.put(addressOf(host), optional);
            } catch (IOException failure) {
                LoggerFactory.getLogger(BindLookup.class)
                        .warn("Warning: Could not create server TCP listening socket {}", failure.getMessage());
                if (!optional) {
                    throw new ConfigException("Failed listening on " + host + ", aborting.", failure);
                }
            }
        }
        return resolved;
    }

    private String addressOf(String host) throws IOException {
        return switch (host) {
            case "*" -> ANY_IPV4;
            case "::*" -> ANY_IPV6;
            default -> network.resolveNow(host).get(0);
        };
    }
}
