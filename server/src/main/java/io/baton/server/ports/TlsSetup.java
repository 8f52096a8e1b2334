package io.baton.server.ports;

import io.baton.platform.DialSettings;
import io.baton.platform.EventLoop;
import io.baton.platform.Network;
import io.baton.platform.Tls;
import io.baton.platform.TlsSettings;
import io.baton.server.client.ClientOptions;
import io.baton.server.client.TlsOptions;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.config.ConfigText;
import io.baton.server.config.Lookup;
import io.baton.server.config.Option;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the network's TLS as the options say. Nothing is loaded until an option turns TLS on. */
public final class TlsSetup {
    private static final Logger LOG = LoggerFactory.getLogger(TlsSetup.class);
    private static final List<String> VERSIONS = List.of("TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3");

    private record Reading(Network network, TlsSettings settings) implements Lookup<Tls> {
        @Override
        public Tls run() {
            try {
                return network.loadTls(settings);
            } catch (IOException | GeneralSecurityException | IllegalArgumentException failure) {
                throw new ConfigException(String.valueOf(failure.getMessage()), failure);
            }
        }
    }

    private final Config config;

    private final Network network;
    private @Nullable Tls tls;
    private @Nullable Tls beforeLastChange;

    public TlsSetup(Config config, Network network) {
        this.config = config;

        this.network = network;
        network.dialWith(() -> dialing(TlsOptions.REPLICATION));
        Runnable reload = () -> load("Unable to update TLS configuration. Check server logs.");
        TlsOptions.ALL.forEach(option -> config.onChange(option, reload));
        TlsOptions.ALL.forEach(option -> config.lookUpAhead(option, this::readingIfValid));
    }

    public void start() {
        load("Failed to configure TLS. Check logs for more info.");
    }

    /** Reads the files again off the loop. What is in use stays if they are bad, or if the options change meanwhile. */
    void renew(EventLoop loop) {
        Optional<Reading> wanted = readingIfValid();
        wanted.ifPresent(reading -> loop.offload(
                reading::run,
                renewed -> {
                    if (readingIfValid().equals(wanted)) {
                        tls = renewed;
                        network.acceptWith(renewed);
                    }
                },
                failure -> LOG.warn("Cannot renew the certificates: {}", failure.getMessage())));
    }

    /** How {@code MIGRATE} dials its target. */
    public DialSettings forMigration() {
        return dialing(TlsOptions.CLUSTER);
    }

    /** Reads the certificates and keys. Throws a {@link ConfigException} that says what is wrong with them. */
    public void check() {
        readIfWanted();
    }

    /** Null if {@code http-port} is to speak plain HTTP. */
    public @Nullable Tls forHttp() {
        return config.get(TlsOptions.PORT) != 0 ? tls : null;
    }

    private DialSettings dialing(Option<Boolean> usesTls) {
        return new DialSettings(config.get(ClientOptions.BIND_SOURCE_ADDR), config.get(usesTls) ? tls : null);
    }

    private void load(String complaint) {
        if (config.isUndoing()) {
            // The old files may have been replaced by those that did not load.
            tls = beforeLastChange;
        } else {
            beforeLastChange = tls;
            try {
                tls = readIfWanted();
            } catch (ConfigException failure) {
                LOG.warn("{}", failure.getMessage());
                throw new ConfigException(complaint, failure);
            }
        }
        network.acceptWith(tls);
    }

    private @Nullable Tls readIfWanted() {
        return reading().map(config::answer).orElse(null);
    }

    private Optional<Reading> readingIfValid() {
        try {
            return reading();
        } catch (ConfigException reportedByLoad) {
            return Optional.empty();
        }
    }

    private Optional<Reading> reading() {
        boolean dials = config.get(TlsOptions.REPLICATION) || config.get(TlsOptions.CLUSTER);
        return dials || config.get(TlsOptions.PORT) != 0
                ? Optional.of(new Reading(network, settings(dials)))
                : Optional.empty();
    }

    private TlsSettings settings(boolean dials) {
        TlsSettings.KeyFiles asServer = keyFiles(TlsOptions.CERTIFICATE, TlsOptions.KEY, TlsOptions.KEY_PASSWORD);
        TlsSettings.KeyFiles asClient = config.get(TlsOptions.CLIENT_CERTIFICATE)
                        .isEmpty()
                ? asServer
                : keyFiles(TlsOptions.CLIENT_CERTIFICATE, TlsOptions.CLIENT_KEY, TlsOptions.CLIENT_KEY_PASSWORD);
        List<Path> authorities = Stream.of(config.get(TlsOptions.CA_FILE), config.get(TlsOptions.CA_FOLDER))
                .filter(name -> !name.isEmpty())
                .map(config::path)
                .toList();
        if (authorities.isEmpty()
                && (dials || config.get(TlsOptions.AUTH_CLIENTS) != TlsSettings.ClientCertificates.NO)) {
            throw new ConfigException("Either tls-ca-cert-file or tls-ca-cert-dir must be specified when tls-cluster,"
                    + " tls-replication or tls-auth-clients are enabled!");
        }
        var handshake = new TlsSettings.Handshake(
                protocols(),
                config.get(TlsOptions.CIPHERS),
                config.get(TlsOptions.SUITES),
                config.get(TlsOptions.PREFER_SERVER_CIPHERS),
                config.get(TlsOptions.AUTH_CLIENTS));
        return new TlsSettings(
                asServer,
                asClient,
                authorities,
                handshake,
                config.get(TlsOptions.SESSION_COUNT).intValue(),
                config.get(TlsOptions.SESSION_SECONDS).intValue());
    }

    private TlsSettings.KeyFiles keyFiles(Option<String> certificate, Option<String> key, Option<String> password) {
        return new TlsSettings.KeyFiles(
                required(certificate), required(key), ConfigText.toUnicode(config.get(password)));
    }

    private Path required(Option<String> file) {
        if (config.get(file).isEmpty()) {
            throw new ConfigException("No " + file.name() + " configured!");
        }
        return config.path(config.get(file));
    }

    private List<String> protocols() {
        String named = config.get(TlsOptions.PROTOCOLS).strip();
        return Stream.of((named.isEmpty() ? "TLSv1.2 TLSv1.3" : named).split(" +"))
                .map(word -> VERSIONS.stream()
                        .filter(word::equalsIgnoreCase)
                        .findFirst()
                        .orElseThrow(() -> new ConfigException("Invalid tls-protocols specified. Use a combination of"
                                + " 'TLSv1', 'TLSv1.1', 'TLSv1.2' and 'TLSv1.3'.")))
                .toList();
    }
}
