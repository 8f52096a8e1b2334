package io.baton.server.log;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import io.baton.server.config.ConfigText;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.TimeZone;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Lays a message out as Redis does: {@code pid:role dd MMM yyyy HH:mm:ss.SSS mark message}. The other formats are Valkey's. No message can start a line
 * of its own.
 */
record LineLayout(long pid, TimeZone zone, LogOptions.LineFormat format, LogOptions.TimeFormat timeFormat) {
    private static final int MAX_MESSAGE_LENGTH = 4096;
    private static final int MAX_STACK_LINES = 200;

    // DateTimeFormatter would load the locale data for these, which slows the start.
    private static final String MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec";

    String lines(char role, ILoggingEvent event) {
        Stream<String> stack = event.getThrowableProxy() == null
                ? Stream.empty()
                : ThrowableProxyUtil.asString(event.getThrowableProxy()).lines().limit(MAX_STACK_LINES);
        return Stream.concat(
                        Stream.of(String.valueOf(event.getFormattedMessage())),
                        stack.map(frame -> frame.replace("\t", "    ")))
                .map(message -> line(role, event.getTimeStamp(), event.getLevel(), message))
                .collect(Collectors.joining());
    }

    String line(char role, long epochMillis, Level level, String message) {
        String time = timeFormat == LogOptions.TimeFormat.MILLISECONDS ? Long.toString(epochMillis) : time(epochMillis);
        String text = printable(message);
        return switch (format) {
            case LEGACY -> pid + ":" + role + " " + time + " " + mark(level) + " " + text + "\n";
            case LOGFMT ->
                "pid=" + pid + " role=" + roleName(role) + " timestamp=" + quote(time) + " level=" + levelName(level)
                        + " message=" + quote(text) + "\n";
            case JSON ->
                "{\"pid\":" + pid + ",\"role\":" + quote(roleName(role)) + ",\"timestamp\":" + quote(time)
                        + ",\"level\":" + quote(levelName(level)) + ",\"message\":" + quote(text) + "}\n";
        };
    }

    private String time(long epochMillis) {
        // Not a ZoneId, whose first use searches every jar for providers of rules.
        long localSeconds = Math.floorDiv(epochMillis + zone.getOffset(epochMillis), 1000);
        LocalDateTime time = LocalDateTime.ofEpochSecond(localSeconds, 0, ZoneOffset.UTC);
        int month = 3 * (time.getMonthValue() - 1);
        String date = pad(time.getDayOfMonth(), 2) + " " + MONTHS.substring(month, month + 3) + " " + time.getYear();
        String clock = pad(time.getHour(), 2) + ":" + pad(time.getMinute(), 2) + ":" + pad(time.getSecond(), 2) + "."
                + pad(Math.floorMod(epochMillis, 1000), 3);
        if (timeFormat == LogOptions.TimeFormat.LEGACY) {
            return date + " " + clock;
        }
        int offsetMinutes = zone.getOffset(epochMillis) / 60_000;
        return time.toLocalDate() + "T" + clock + (offsetMinutes < 0 ? "-" : "+") + pad(Math.abs(offsetMinutes) / 60, 2)
                + ":" + pad(Math.abs(offsetMinutes) % 60, 2);
    }

    private static String quote(String printable) {
        return '"' + printable.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }

    private static String roleName(char role) {
        return switch (role) {
            case 'S' -> "replica";
            case 'X' -> "sentinel";
            default -> "primary";
        };
    }

    private static String levelName(Level level) {
        return switch (mark(level)) {
            case '.' -> "debug";
            case '-' -> "verbose";
            case '*' -> "notice";
            default -> "warning";
        };
    }

    private static String pad(int number, int width) {
        String digits = Integer.toString(number);
        return "0".repeat(width - digits.length()) + digits;
    }

    private static char mark(Level level) {
        return switch (level.toInt()) {
            case Level.TRACE_INT -> '.';
            case Level.DEBUG_INT -> '-';
            case Level.INFO_INT -> '*';
            default -> '#';
        };
    }

    private static String printable(String message) {
        String text =
                message.length() > MAX_MESSAGE_LENGTH ? message.substring(0, MAX_MESSAGE_LENGTH) + "..." : message;
        var escaped = new StringBuilder();
        decodeIfBytes(text).chars().forEach(character -> {
            if (Character.isISOControl(character)) {
                escaped.append("\\x").append(HexFormat.of().toHexDigits((byte) character));
            } else if (character == 0x2028 || character == 0x2029) {
                escaped.append("\\u").append(HexFormat.of().toHexDigits((char) character));
            } else {
                escaped.append((char) character);
            }
        });
        return escaped.toString();
    }

    // Text from clients and files has one char per byte; where those bytes are UTF-8, they are logged as they came.
    private static String decodeIfBytes(String text) {
        String decoded = ConfigText.toUnicode(text);
        return ConfigText.fromUnicode(decoded).equals(text) ? decoded : text;
    }
}
