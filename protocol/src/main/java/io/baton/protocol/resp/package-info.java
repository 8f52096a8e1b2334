/** RESP: reading and writing requests and replies. Uses only the values in {@code protocol}. */
package io.baton.protocol.resp;
