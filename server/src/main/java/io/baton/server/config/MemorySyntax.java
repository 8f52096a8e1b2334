package io.baton.server.config;

import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and writes a count of bytes, where 1k is 1000 and 1kb is 1024. */
record MemorySyntax(long min, long max) implements Syntax<Long> {
    private static final Pattern AMOUNT = Pattern.compile("(\\d{0,127})([kmg]?)(b?)");
    private static final String PREFIXES = "kmg";

    @Override
    public Long parse(List<String> words, Long current) {
        Matcher amount = AMOUNT.matcher(words.get(0).toLowerCase(Locale.ROOT));
        if (!amount.matches()) {
            throw new ConfigException("argument must be a memory value");
        }
        int power = amount.group(2).isEmpty() ? 0 : PREFIXES.indexOf(amount.group(2)) + 1;
        BigInteger unit =
                BigInteger.valueOf(amount.group(3).isEmpty() ? 1000 : 1024).pow(power);
        BigInteger bytes = new BigInteger("0" + amount.group(1)).multiply(unit);
        return Syntaxes.within(bytes.min(BigInteger.valueOf(Long.MAX_VALUE)).longValue(), min, max);
    }

    @Override
    public String show(Long bytes) {
        return bytes.toString();
    }

    @Override
    public List<List<String>> lines(Long bytes) {
        int power = bytes == 0 ? 0 : Math.min(Long.numberOfTrailingZeros(bytes) / 10, PREFIXES.length());
        String unit = power == 0 ? "" : PREFIXES.charAt(power - 1) + "b";
        return List.of(List.of((bytes >> (10 * power)) + unit));
    }
}
