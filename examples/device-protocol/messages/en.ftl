### What the plugin says, in the syntax of https://projectfluent.org.

no-address = The relay has no address.
silent = { $name } did not answer.
