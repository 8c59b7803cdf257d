### What the plugin says, in the syntax of https://projectfluent.org.

spelled = { $letters }.
no-letters = That has no letters to spell.
no-buttons = This command has no buttons.
