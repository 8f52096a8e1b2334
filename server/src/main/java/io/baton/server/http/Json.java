package io.baton.server.http;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.baton.platform.HttpResponse;
import io.baton.server.config.ConfigText;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A JSON object that is being built. Its texts have a character per byte, as names are kept, and leave as UTF-8. */
final class Json {
    private static final JsonFactory JACKSON = new JsonFactory();

    private final Map<String, @Nullable Object> members = new LinkedHashMap<>();

    /** Reads an object whose members are all strings. */
    static Map<String, String> parseStrings(String text) {
        Map<String, String> strings = new HashMap<>();
        try (JsonParser parser = JACKSON.createParser(text)) {
            if (parser.nextToken() == JsonToken.START_OBJECT) {
                while (parser.nextToken() == JsonToken.FIELD_NAME && parser.nextToken() == JsonToken.VALUE_STRING) {
                    strings.put(parser.currentName(), parser.getText());
                }
                if (parser.currentToken() == JsonToken.END_OBJECT && parser.nextToken() == null) {
                    return strings;
                }
            }
        } catch (IOException malformed) {
            throw new RequestRejection(RequestRejection.BAD_REQUEST, "The body is not JSON.");
        }
        throw new RequestRejection(
                RequestRejection.BAD_REQUEST, "The body must be one JSON object whose members are strings.");
    }

    /** Takes objects, lists, booleans and whole numbers as they are, and anything else as text. */
    Json put(String name, @Nullable Object value) {
        members.put(name, value);
        return this;
    }

    HttpResponse toResponse(int status) {
        var text = new ByteArrayOutputStream();
        try (JsonGenerator out = JACKSON.createGenerator(text)) {
            write(out, this);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return Responses.of(status, "application/json", text.toByteArray());
    }

    private static void write(JsonGenerator out, @Nullable Object value) throws IOException {
        if (value == null) {
            out.writeNull();
        } else if (value instanceof Json object) {
            out.writeStartObject();
            for (Map.Entry<String, @Nullable Object> member : object.members.entrySet()) {
                out.writeFieldName(member.getKey());
                write(out, member.getValue());
            }
            out.writeEndObject();
        } else if (value instanceof List<?> elements) {
            out.writeStartArray();
            for (Object element : elements) {
                write(out, element);
            }
            out.writeEndArray();
        } else if (value instanceof Boolean truth) {
            out.writeBoolean(truth);
        } else if (value instanceof Number number) {
            out.writeNumber(number.longValue());
        } else if (value instanceof Enum<?> constant) {
            out.writeString(constant.name().toLowerCase(Locale.ROOT).replace('_', '-'));
        } else {
            out.writeString(ConfigText.toUnicode(value.toString()));
        }
    }
}
