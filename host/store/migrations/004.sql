CREATE TABLE people (
    name TEXT PRIMARY KEY,
    role TEXT NOT NULL
) STRICT;

-- A client with a person has that person's role.
ALTER TABLE clients ADD COLUMN person TEXT;
ALTER TABLE clients ADD COLUMN role TEXT NOT NULL DEFAULT 'member';
UPDATE clients SET role = 'owner' WHERE owner;
ALTER TABLE clients DROP COLUMN owner;

-- Where a phone takes Web Push. `sent` is a JSON array that names the alerts which it has had.
CREATE TABLE push_subscriptions (
    client TEXT PRIMARY KEY,
    endpoint TEXT NOT NULL,
    public_key BLOB NOT NULL,
    secret BLOB NOT NULL,
    sent TEXT NOT NULL
) STRICT;

ALTER TABLE alerts ADD COLUMN person TEXT;
ALTER TABLE alerts ADD COLUMN buttons TEXT NOT NULL DEFAULT '[]';

-- A child or a guest has set or changed it, so it may let nobody in.
ALTER TABLE jobs ADD COLUMN is_restricted INTEGER NOT NULL DEFAULT 0;

ALTER TABLE history ADD COLUMN person TEXT;
ALTER TABLE history ADD COLUMN via TEXT;
ALTER TABLE history ADD COLUMN outcome TEXT NOT NULL DEFAULT 'done';
UPDATE history SET outcome = 'missed' WHERE tier = 'none' AND heard != '';
