-- Vault keys that may exist and that no secret is under: one that is being made, or one that has
-- just been replaced. Only these are ever deleted, since any other may belong to another database.
CREATE TABLE spare_keys (
    key_id TEXT PRIMARY KEY,
    place TEXT NOT NULL
) STRICT;
