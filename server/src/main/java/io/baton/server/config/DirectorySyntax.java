package io.baton.server.config;

import io.baton.platform.disk.DiskErrors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A folder, reached from the current one as chdir would reach it. */
final class DirectorySyntax implements Syntax<Path> {
    @Override
    public Path parse(List<String> words, Path current) {
        if (words.get(0).isEmpty()) {
            throw new ConfigException("No such file or directory");
        }
        try {
            Path folder = current.resolve(ConfigText.toPath(words.get(0))).toRealPath();
            if (!Files.isDirectory(folder)) {
                throw new ConfigException("Not a directory");
            }
            if (!Files.isExecutable(folder)) {
                throw new ConfigException("Permission denied");
            }
            return folder;
        } catch (IOException e) {
            throw new ConfigException(DiskErrors.reason(e), e);
        }
    }

    @Override
    public String show(Path folder) {
        return ConfigText.fromUnicode(folder.toString());
    }
}
