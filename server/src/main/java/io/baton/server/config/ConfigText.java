package io.baton.server.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.baton.platform.Disk;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;

/** Converts between a configuration's text, which has one char per byte, and the UTF-8 of files and paths. */
public final class ConfigText {
    private static final int MAX_BYTES = 64 << 20;
    private static final String UTF_8_MARK = "\u00ef\u00bb\u00bf";

    private ConfigText() {}

    public static String toUnicode(String value) {
        return new String(value.getBytes(ISO_8859_1), UTF_8);
    }

    public static String fromUnicode(String text) {
        return new String(text.getBytes(UTF_8), ISO_8859_1);
    }

    /** The path as written. {@link Config#path} also resolves it. */
    public static Path toPath(String value) {
        String name = toUnicode(value);
        if (!fromUnicode(name).equals(value)) {
            throw new ConfigException("the file name is not valid UTF-8");
        }
        try {
            return Path.of(name);
        } catch (InvalidPathException e) {
            throw new ConfigException("the file name is not valid: " + e.getReason(), e);
        }
    }

    /** The lines of a file, whichever byte-order mark, line ending and UTF its editor chose. */
    public static List<String> readLines(Disk disk, Path file) throws IOException {
        try (InputStream content = disk.read(file)) {
            return readLines(content);
        }
    }

    static List<String> readLines(InputStream content) throws IOException {
        byte[] bytes = content.readNBytes(MAX_BYTES + 1);
        if (bytes.length > MAX_BYTES) {
            throw new IOException("File is larger than " + (MAX_BYTES >> 20) + " MB");
        }
        Charset charset = guessCharset(bytes);
        String text = charset.equals(UTF_8) ? new String(bytes, ISO_8859_1) : fromUnicode(new String(bytes, charset));
        // Files that were joined together have a mark at the start of each part.
        return text.lines()
                .map(line -> line.startsWith(UTF_8_MARK) ? line.substring(UTF_8_MARK.length()) : line)
                .toList();
    }

    // Without a mark, UTF-16 still shows in the zero half of its first character, which is ASCII.
    private static Charset guessCharset(byte[] bytes) {
        if (bytes.length < 2) {
            return UTF_8;
        }
        int first = bytes[0] & 0xFF;
        int second = bytes[1] & 0xFF;
        if ((first == 0xFF && second == 0xFE) || (first != 0 && second == 0)) {
            return StandardCharsets.UTF_16LE;
        }
        if ((first == 0xFE && second == 0xFF) || (first == 0 && second != 0)) {
            return StandardCharsets.UTF_16BE;
        }
        return UTF_8;
    }
}
