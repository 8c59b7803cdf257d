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

-- The states that devices have had. With no index, a batch writes only the table's last pages.
CREATE TABLE state_changes (
    id INTEGER PRIMARY KEY,
    at INTEGER NOT NULL,
    device TEXT NOT NULL,
    is_first INTEGER NOT NULL,
    state TEXT NOT NULL
) STRICT;

-- When the leading host began to watch them.
CREATE TABLE state_watch (since INTEGER) STRICT;
INSERT INTO state_watch VALUES (NULL);

-- Routines that start no more, for as long as their file has this stamp.
CREATE TABLE routine_stops (
    name TEXT PRIMARY KEY,
    stamp TEXT NOT NULL,
    reason TEXT NOT NULL
) STRICT;
