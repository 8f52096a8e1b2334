package io.baton.platform.vertx;

import io.baton.protocol.Bytes;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.spec.InvalidKeySpecException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** One element of ASN.1's DER encoding. The JDK reads it, but offers no way to. */
record Der(int tag, Bytes content) {
    static final int INTEGER = 0x02;
    static final int OCTET_STRING = 0x04;
    static final int SEQUENCE = 0x30;

    /** The first element in the bytes. */
    static Der parse(byte[] encoded) throws InvalidKeySpecException {
        return read(ByteBuffer.wrap(encoded));
    }

    static Der sequenceOf(Der... elements) {
        var content = new ByteArrayOutputStream();
        Stream.of(elements).forEach(element -> content.writeBytes(element.encoded()));
        return new Der(SEQUENCE, Bytes.wrap(content.toByteArray()));
    }

    List<Der> elements() throws InvalidKeySpecException {
        List<Der> elements = new ArrayList<>();
        for (ByteBuffer rest = ByteBuffer.wrap(bytes()); rest.hasRemaining(); ) {
            elements.add(read(rest));
        }
        return elements;
    }

    Der get(int index) throws InvalidKeySpecException {
        List<Der> elements = elements();
        if (index >= elements.size()) {
            throw malformed();
        }
        return elements.get(index);
    }

    byte[] bytes() {
        return content.copy().array();
    }

    /** Object identifiers are compared in this form. */
    String hex() {
        return HexFormat.of().formatHex(bytes());
    }

    byte[] encoded() {
        var encoded = new ByteArrayOutputStream();
        encoded.write(tag);
        int length = content.length();
        int lengthBytes = length < 0x80 ? 0 : Integer.BYTES - Integer.numberOfLeadingZeros(length) / Byte.SIZE;
        encoded.write(lengthBytes == 0 ? length : 0x80 | lengthBytes);
        for (int i = lengthBytes - 1; i >= 0; i--) {
            encoded.write(length >>> (Byte.SIZE * i));
        }
        encoded.writeBytes(bytes());
        return encoded.toByteArray();
    }

    private static Der read(ByteBuffer input) throws InvalidKeySpecException {
        if (input.remaining() < 2) {
            throw malformed();
        }
        int tag = input.get() & 0xFF;
        int length = input.get() & 0xFF;
        if (length >= 0x80) {
            int lengthBytes = length - 0x80;
            if (lengthBytes > Math.min(3, input.remaining())) {
                throw malformed();
            }
            length = 0;
            for (int i = 0; i < lengthBytes; i++) {
                length = (length << Byte.SIZE) | (input.get() & 0xFF);
            }
        }
        if (length > input.remaining()) {
            throw malformed();
        }
        byte[] content = new byte[length];
        input.get(content);
        return new Der(tag, Bytes.wrap(content));
    }

    private static InvalidKeySpecException malformed() {
        return new InvalidKeySpecException("it is damaged, or its password is wrong");
    }
}
