-- Times are Unix milliseconds.

CREATE TABLE plugin_storage (
    package TEXT NOT NULL,
    key TEXT NOT NULL,
    value BLOB NOT NULL,
    expires INTEGER,
    PRIMARY KEY (package, key)
) STRICT;

CREATE TABLE jobs (
    package TEXT NOT NULL,
    id TEXT NOT NULL,
    at INTEGER NOT NULL,
    room TEXT,
    payload TEXT NOT NULL,
    -- While a process is running the job, others leave it alone.
    claimed_until INTEGER,
    PRIMARY KEY (package, id)
) STRICT;
CREATE INDEX jobs_by_time ON jobs (at);

CREATE TABLE alerts (
    package TEXT NOT NULL,
    id TEXT NOT NULL,
    message TEXT NOT NULL,
    priority TEXT NOT NULL,
    room TEXT,
    expires INTEGER,
    raised INTEGER NOT NULL,
    -- When its package last raised it unchanged.
    repeated INTEGER NOT NULL,
    -- A dismissed alert stays as a row, so that raising it again doesn't bring it back.
    dismissed INTEGER NOT NULL,
    pushed INTEGER NOT NULL,
    PRIMARY KEY (package, id)
) STRICT;

-- What one process has announced, kept for a minute so that running hosts can repeat it.
CREATE TABLE notices (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    at INTEGER NOT NULL,
    origin TEXT NOT NULL,
    notice TEXT NOT NULL
) STRICT;

-- What each manager last reported, as a JSON array, and which build of it did.
CREATE TABLE device_scans (
    package TEXT PRIMARY KEY,
    digest TEXT NOT NULL,
    devices TEXT NOT NULL
) STRICT;

-- Apart from the scans, so that a rescan cannot undo them.
CREATE TABLE device_edits (
    id TEXT PRIMARY KEY,
    edit TEXT NOT NULL
) STRICT;

-- Addresses that the user has pointed a scan at. Device plugins may reach them.
CREATE TABLE named_addresses (address TEXT PRIMARY KEY) STRICT;

-- Lets a running host notice another process's scans and edits.
CREATE TABLE device_revision (revision INTEGER NOT NULL) STRICT;
INSERT INTO device_revision VALUES (0);

CREATE TABLE history (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    at INTEGER NOT NULL,
    room TEXT,
    heard TEXT NOT NULL,
    reply TEXT NOT NULL,
    tier TEXT NOT NULL,
    calls TEXT NOT NULL,
    reason TEXT NOT NULL,
    ms REAL NOT NULL
) STRICT;
CREATE INDEX history_by_time ON history (at);

CREATE TABLE conversations (
    id TEXT PRIMARY KEY,
    state TEXT NOT NULL,
    expires INTEGER NOT NULL
) STRICT;

-- `room` is empty for the household. A sensitive value is a nonce and its ciphertext.
CREATE TABLE settings (
    package TEXT NOT NULL,
    key TEXT NOT NULL,
    room TEXT NOT NULL COLLATE NOCASE,
    value BLOB NOT NULL,
    sensitive INTEGER NOT NULL,
    PRIMARY KEY (package, key, room)
) STRICT;

-- When each value last changed, by whatever process. A field is PACKAGE/KEY/ROOM.
CREATE TABLE setting_revisions (
    revision INTEGER PRIMARY KEY AUTOINCREMENT,
    field TEXT NOT NULL COLLATE NOCASE UNIQUE
) STRICT;
CREATE TRIGGER setting_written AFTER INSERT ON settings BEGIN
    REPLACE INTO setting_revisions (field) VALUES (NEW.package || '/' || NEW.key || '/' || NEW.room);
END;
CREATE TRIGGER setting_removed AFTER DELETE ON settings BEGIN
    REPLACE INTO setting_revisions (field) VALUES (OLD.package || '/' || OLD.key || '/' || OLD.room);
END;

-- Phones and API keys. `hash` is of the token or, while it is an invitation, of the pairing proof.
CREATE TABLE clients (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    owner INTEGER NOT NULL,
    phone INTEGER NOT NULL,
    room TEXT,
    created INTEGER NOT NULL,
    seen INTEGER,
    hash BLOB NOT NULL UNIQUE,
    invited_until INTEGER
) STRICT;

-- Each change of settings that a phone has sent, so that none is taken twice.
CREATE TABLE sync_changes (
    client TEXT NOT NULL,
    id TEXT NOT NULL,
    outcome TEXT NOT NULL,
    PRIMARY KEY (client, id)
) STRICT;

-- Where the key is. `proof` is an encrypted empty message, which tells a wrong key from damage.
CREATE TABLE vault (
    only_row INTEGER PRIMARY KEY CHECK (only_row = 1),
    key_id TEXT NOT NULL,
    place TEXT NOT NULL,
    proof BLOB NOT NULL
) STRICT;

-- Holds for one build of a package: an update starts afresh.
CREATE TABLE plugin_health (
    package TEXT PRIMARY KEY,
    digest TEXT NOT NULL,
    initialized INTEGER NOT NULL,
    faults INTEGER NOT NULL,
    last_fault TEXT,
    last_fault_at INTEGER
) STRICT;

CREATE TABLE denials (
    package TEXT NOT NULL,
    message TEXT NOT NULL,
    at INTEGER NOT NULL,
    PRIMARY KEY (package, message)
) STRICT;

CREATE TABLE agent_runs (
    package TEXT NOT NULL,
    agent TEXT NOT NULL,
    ended INTEGER NOT NULL,
    failures INTEGER NOT NULL,
    error TEXT,
    PRIMARY KEY (package, agent)
) STRICT;

CREATE TABLE agent_context (
    package TEXT NOT NULL,
    agent TEXT NOT NULL,
    context TEXT NOT NULL,
    PRIMARY KEY (package, agent)
) STRICT;
