package io.baton.server.config;

import java.io.IOException;
import java.util.List;

/** The values of all options at one moment, on their way to the configuration file. */
public final class CapturedConfig {
    private final ConfigFile file;
    private final long sequence;
    private final List<CapturedValue<?>> values;

    CapturedConfig(ConfigFile file, long sequence, List<CapturedValue<?>> values) {
        this.file = file;
        this.sequence = sequence;
        this.values = values;
    }

    /** Blocks until the file durably holds these values or later ones. Any thread may call it, while no other write runs. */
    public void write() throws IOException {
        write(ConfigRewriter.Extent.CHANGED);
    }

    void write(ConfigRewriter.Extent extent) throws IOException {
        file.write(sequence, values, extent);
    }
}
