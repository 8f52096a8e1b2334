package io.baton.protocol.resp;

import java.util.List;

/** The first word of an error reply, for the errors that one node acts on when another sends them. */
public enum ErrorCode {
    ERR,
    NOAUTH,
    NOPERM,
    WRONGPASS,
    LOADING,
    BUSY,
    MASTERDOWN,
    NOMASTERLINK,
    INPROG,
    FENCED,
    /** Any code that is not listed here. */
    OTHER;

    private static final List<ErrorCode> ALL = List.of(values());

    static ErrorCode of(String errorText) {
        if (errorText.startsWith(ERR.name())) {
            // Proxies also write "ERROR" and "ERR:", which Redis's replicas take for this code.
            return ERR;
        }
        int space = errorText.indexOf(' ');
        String word = space < 0 ? errorText : errorText.substring(0, space);
        return ALL.stream().filter(code -> code.name().equals(word)).findAny().orElse(OTHER);
    }
}
