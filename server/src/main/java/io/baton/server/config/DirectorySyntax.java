package io.baton.server.config;

import io.baton.platform.Disk;
import io.baton.platform.disk.DiskErrors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Reads the value of {@code dir}: a folder, relative to the current one as for {@code chdir}. */
final class DirectorySyntax implements Syntax<Path> {
    @Override
    public Path parse(List<String> words, Path current) {
        if (words.get(0).isEmpty()) {
            throw new ConfigException("No such file or directory");
        }
        return current.resolve(ConfigText.toPath(words.get(0)));
    }

    @Override
    public String show(Path folder) {
        return ConfigText.fromUnicode(folder.toString());
    }

    /** The real path of a folder that was parsed. Throws if this process could not enter it. */
    static Path enter(Disk disk, Path named) {
        try {
            Path folder = disk.realPath(named);
            if (!disk.isFolder(folder)) {
                throw new ConfigException("Not a directory");
            }
            if (!disk.isExecutable(folder)) {
                throw new ConfigException("Permission denied");
            }
            return folder;
        } catch (IOException e) {
            throw new ConfigException(DiskErrors.reason(e), e);
        }
    }
}
