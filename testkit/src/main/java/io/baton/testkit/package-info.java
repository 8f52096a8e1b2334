/**
 * Runs a Baton server, or a whole group with its sentinels, inside a test's JVM. Begin with {@link
 * io.baton.testkit.BatonExtension} or {@link io.baton.testkit.BatonGroup#builder()}. The public types of this package
 * are all of Baton's public Java API.
 */
package io.baton.testkit;
