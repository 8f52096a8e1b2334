package io.baton.server.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.baton.platform.Disk;
import io.baton.platform.disk.SettingsFile;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;

/** The file that a node was started with, and rewrites. */
final class ConfigFile {
    private final Disk disk;
    private final Path path;

    // Of the event loop.
    private long lastCaptured;

    // Of the workers, which write one at a time.
    private volatile long lastWritten;

    ConfigFile(Disk disk, Path path) {
        this.disk = disk;
        this.path = path;
    }

    Path path() {
        return path;
    }

    CapturedConfig capture(Collection<Setting<?>> settings) {
        List<CapturedValue<?>> values = settings.stream()
                .filter(setting -> !setting.option().is(Option.Trait.KEPT_AS_WRITTEN))
                .<CapturedValue<?>>map(CapturedValue::of)
                .toList();
        return new CapturedConfig(this, ++lastCaptured, values);
    }

    void write(long sequence, List<CapturedValue<?>> values, ConfigRewriter.Extent extent) throws IOException {
        if (sequence < lastWritten) {
            return;
        }
        var draft = new ConfigDraft(readIfPresent());
        values.forEach(draft::update);
        if (extent == ConfigRewriter.Extent.ALL) {
            values.forEach(draft::spellOutDefault);
        }
        SettingsFile.rewrite(disk, path, draft.text().getBytes(ISO_8859_1));
        lastWritten = sequence;
    }

    private List<String> readIfPresent() throws IOException {
        try {
            return ConfigText.readLines(disk, path);
        } catch (NoSuchFileException deletedSinceStart) {
            return List.of();
        }
    }
}
