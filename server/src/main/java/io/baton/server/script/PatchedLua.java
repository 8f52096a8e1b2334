package io.baton.server.script;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.zip.CRC32;

/**
 * The binding's builds of Lua 5.1.5, each with two faults corrected that no script or setting can reach around. Redis
 * corrects both in its own Lua.
 *
 * <ul>
 *   <li>{@code luaS_newlstr} hashes every n-th byte of a string, where n is 1 plus the length shifted right by 5. Long
 *       strings that are nearly alike then collide. A shift by 63 makes n 1.
 *   <li>{@code luaD_precall} makes room on the stack for one frame. A function with {@code ...} also needs room for its
 *       missing parameters, and writes past the stack without it. They never outnumber the frame's slots, of which there
 *       are at most 250, so room for two frames is enough.
 * </ul>
 *
 * <p>Offsets hold for one release of the binding, and a checksum refuses any other. To find them again, disassemble the
 * library: it has one 64-bit shift right by 5, and {@code luaD_precall} reads the frame's size at byte 115 of a function.
 */
@SuppressWarnings("ImmutableEnumChecker") // A patch is a record of a number and a string.
public enum PatchedLua {
    LINUX_X86(
            "liblua5164.so",
            0x36720293L,
            new Patch(0x11ab7, "48c1e93f"), // shr rcx, 63
            new Patch(0x16451, "01f6" + "89f0" + "c1e004")), // add esi, esi; mov eax, esi; shl eax, 4
    LINUX_ARM(
            "liblua51arm64.so",
            0x0745d8a7L,
            new Patch(0x10a10, "40fc7fd3"), // lsr x0, x2, 63
            new Patch(0x151f0, "2100010b" + "5f1001eb" + "0d0a0054")), // add w1, w1, w1; cmp x2, x1, lsl 4; b.le
    MAC_X86(
            "liblua5164.dylib",
            0x9f09942cL,
            new Patch(0x5dfa, "48c1e83f"), // shr rax, 63
            new Patch(0x1951c, "01f6" + "89f1" + "c1e104")), // add esi, esi; mov ecx, esi; shl ecx, 4
    MAC_ARM(
            "liblua51arm64.dylib",
            0x9f7697b6L,
            new Patch(0x671c, "48fc7fd3"), // lsr x8, x2, 63
            new Patch(0x1a994, "813e8052")); // mov w1, 500, as no instruction is free for doubling

    /** Keeps an unpatched copy on the library path from being taken for a patched one. */
    private static final String PREFIX = "baton-";

    private static final int SIGNED_PAGE_BYTES = 4096;

    private record Patch(int offset, String instructionsInHex) {}

    private final String original;
    private final long originalChecksum;
    private final Patch hash;
    private final Patch stack;

    PatchedLua(String original, long originalChecksum, Patch hash, Patch stack) {
        this.original = original;
        this.originalChecksum = originalChecksum;
        this.hash = hash;
        this.stack = stack;
    }

    /** The build for this system, if the processor is one that has any. */
    static Optional<PatchedLua> forProcessor(String processor) {
        String file = System.mapLibraryName(
                switch (processor) {
                    case "amd64", "x86_64" -> "lua5164";
                    case "aarch64" -> "lua51arm64";
                    default -> processor;
                });
        return Arrays.stream(values())
                .filter(build -> build.original.equals(file))
                .findFirst();
    }

    /** The name that {@link System#loadLibrary} takes. */
    String libraryName() {
        return PREFIX + original.substring("lib".length(), original.indexOf('.'));
    }

    public String fileName() {
        return "lib" + PREFIX + original.substring("lib".length());
    }

    public byte[] contents() throws IOException {
        byte[] library;
        try (InputStream stored = PatchedLua.class.getResourceAsStream("/" + original)) {
            library = requireNonNull(stored, original).readAllBytes();
        }
        return patch(library);
    }

    byte[] patch(byte[] unpatched) throws IOException {
        var checksum = new CRC32();
        checksum.update(unpatched);
        if (checksum.getValue() != originalChecksum) {
            throw new IOException(original + " is not from the release of luajava that Baton's patches fit");
        }
        byte[] library = unpatched.clone();
        for (Patch patch : List.of(hash, stack)) {
            byte[] digestBefore = digestOfPage(library, patch.offset());
            byte[] instructions = HexFormat.of().parseHex(patch.instructionsInHex());
            System.arraycopy(instructions, 0, library, patch.offset(), instructions.length);
            if (this == MAC_ARM) {
                // This system runs only signed code. The signature has no key: it is a list of the pages' digests.
                int listedAt = new String(library, ISO_8859_1).indexOf(new String(digestBefore, ISO_8859_1));
                System.arraycopy(digestOfPage(library, patch.offset()), 0, library, listedAt, digestBefore.length);
            }
        }
        return library;
    }

    private static byte[] digestOfPage(byte[] library, int offset) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            digest.update(library, offset - offset % SIGNED_PAGE_BYTES, SIGNED_PAGE_BYTES);
            return digest.digest();
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}
