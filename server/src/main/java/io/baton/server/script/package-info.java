/**
 * Lua scripts and function libraries: the interpreter, its sandbox and libraries, and what happens while a script is
 * slow. A script reaches the data through commands only. Uses the core and {@code persistence}.
 */
package io.baton.server.script;
