### What the plugin says, in the syntax of https://projectfluent.org.

tonight = The bins go out tonight.
bin-day = The bins go out on { $day } evening.
