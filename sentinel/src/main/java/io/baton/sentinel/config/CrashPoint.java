package io.baton.sentinel.config;

/** Where {@code SENTINEL SIMULATE-FAILURE} can end the process. */
public enum CrashPoint {
    AFTER_ELECTION,
    AFTER_PROMOTION
}
