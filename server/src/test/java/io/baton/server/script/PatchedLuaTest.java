package io.baton.server.script;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Checks the builds that this machine cannot run. The scripts that compare Baton with Redis try its own. */
class PatchedLuaTest {
    private static final byte[] CODE_DIRECTORY = {(byte) 0xfa, (byte) 0xde, 0x0c, 0x02};

    @ParameterizedTest
    @EnumSource
    void patchesFitTheBindingsLibraryAndNoOther(PatchedLua build) throws IOException {
        byte[] patched = build.contents();

        assertThatIOException().isThrownBy(() -> build.patch(patched)).withMessageContaining("release of luajava");
    }

    @Test
    void theSignatureForMacsCoversEveryPage() throws IOException, NoSuchAlgorithmException {
        byte[] library = PatchedLua.MAC_ARM.contents();
        int directory = new String(library, ISO_8859_1).lastIndexOf(new String(CODE_DIRECTORY, ISO_8859_1));
        ByteBuffer fields = ByteBuffer.wrap(library);
        int digests = directory + fields.getInt(directory + 16);
        int signedBytes = fields.getInt(directory + 32);

        assertThat(signedBytes).isGreaterThan(library.length * 9 / 10);
        for (int page = 0; page * 4096 < signedBytes; page++) {
            byte[] bytes = Arrays.copyOfRange(library, page * 4096, Math.min(signedBytes, (page + 1) * 4096));
            assertThat(Arrays.copyOfRange(library, digests + 32 * page, digests + 32 * (page + 1)))
                    .isEqualTo(MessageDigest.getInstance("SHA-256").digest(bytes));
        }
    }
}
