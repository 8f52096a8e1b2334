/** The Redis protocol: requests and replies, in and out. Uses {@code io.baton.net} only. */
package io.baton.protocol.resp;
