-- The values that packages give for their parameters. `entries` is a JSON array, and comes last so
-- that the other columns are read without it. AUTOINCREMENT never gives a revision twice.
CREATE TABLE value_lists (
    revision INTEGER PRIMARY KEY AUTOINCREMENT,
    package TEXT NOT NULL,
    name TEXT NOT NULL,
    count INTEGER NOT NULL,
    bytes INTEGER NOT NULL,
    entries TEXT NOT NULL,
    UNIQUE (package, name)
) STRICT;
