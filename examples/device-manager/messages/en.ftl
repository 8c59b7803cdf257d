### What the plugin says, in the syntax of https://projectfluent.org.

no-answer = The protocol gave no answer.
