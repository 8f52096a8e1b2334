/**
 * The values that every other module passes around: bytes, integers as text, and addresses. Uses only the JDK.
 */
package io.baton.protocol;
