/** The sockets on which a node listens, and their TLS. Uses {@code node} and what is below it. */
package io.baton.server.ports;
