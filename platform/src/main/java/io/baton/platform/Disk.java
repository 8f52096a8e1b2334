package io.baton.platform;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;

/** The files and folders that a node can reach. A path is only a name here. Any thread may call it, and it blocks. */
public interface Disk {
    /** What a file is opened for. */
    enum Access {
        READ,
        /** Writing to a file that exists, from its start. */
        UPDATE,
        /** Writing at the end of a file that exists. */
        APPEND,
        /** Writing to a file that is created or emptied. */
        OVERWRITE,
        /** Writing to a file that must not exist yet. */
        CREATE
    }

    OpenFile open(Path file, Access access) throws IOException;

    /** The caller closes the stream. */
    default InputStream read(Path file) throws IOException {
        return open(file, Access.READ).input();
    }

    /** Creates or overwrites the file, and does not sync it. */
    default void write(Path file, byte[] content) throws IOException {
        try (OpenFile opened = open(file, Access.OVERWRITE)) {
            opened.write(ByteBuffer.wrap(content));
        }
    }

    boolean exists(Path path);

    /** Whether it is a regular file, or a link to one. */
    boolean isFile(Path path);

    boolean isFolder(Path path);

    boolean isSymbolicLink(Path path);

    boolean isWritable(Path path);

    boolean isExecutable(Path path);

    /** Zero if the file cannot be found. */
    long sizeOrZero(Path file);

    /** The paths of what the folder holds, in no particular order. */
    List<Path> list(Path folder) throws IOException;

    /** Creates the folder and any missing parents. */
    void createFolders(Path folder) throws IOException;

    /** In one step, which replaces any file at the new name. */
    void rename(Path from, Path to) throws IOException;

    /** Returns whether there was something to delete. Whoever has the file open can go on using it. */
    boolean delete(Path path) throws IOException;

    /** Makes the creation, renaming and deletion of a folder's files durable. */
    void syncFolder(Path folder) throws IOException;

    /** Sets the permission bits, as chmod does. */
    void setMode(Path path, int mode) throws IOException;

    /** Sets the group by its name, as chgrp does. */
    void setGroup(Path path, String group) throws IOException;

    /** Gives a file the permissions of another, if that exists, and its owner and group where that is allowed. */
    void copyAccessRights(Path from, Path to) throws IOException;

    /** Where relative paths start, as an absolute path. */
    Path workingFolder();

    /** The absolute path of something that exists, without links, {@code .} or {@code ..}. */
    Path realPath(Path path) throws IOException;

    /** The absolute path at the end of a chain of symbolic links. Nothing need exist there. */
    Path followLinks(Path file) throws IOException;

    /** A name for a temporary file in the same folder, which no other call or process is given. */
    Path temporaryBeside(Path file);
}
