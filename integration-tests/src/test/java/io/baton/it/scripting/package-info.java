/** Lua scripts and functions, beside Redis and with it. */
package io.baton.it.scripting;
