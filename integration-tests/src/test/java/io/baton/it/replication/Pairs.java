package io.baton.it.replication;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs a test for a master and a replica of each kind, except two of Redis. */
@Retention(RetentionPolicy.RUNTIME)
@ParameterizedTest(name = "{0} master, {1} replica")
@CsvSource({"BATON, BATON", "BATON, REDIS", "REDIS, BATON"})
@interface Pairs {}
