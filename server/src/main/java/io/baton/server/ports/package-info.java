/** The sockets on which a node listens, and their TLS. Uses the core. */
package io.baton.server.ports;
