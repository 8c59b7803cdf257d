### What the plugin says, in the syntax of https://projectfluent.org.

hello = Hello, { $name }!
hello-world = Hello, world!
