/**
 * Lua scripts and function libraries: the interpreter, its sandbox and libraries, and what happens while a script is
 * slow. It reaches the data through the dispatcher only.
 */
package io.baton.server.script;
