-- A migration never changes once it has been released: add another.
--
-- Identities are text as people write them, so that the sqlite3 shell can read
-- and search them: decimal digits with their leading zeros, or upper-case hex.
-- NULL means absent. Times are milliseconds since 1970 UTC.

-- The HLR: who may be served.
CREATE TABLE subscriber (
    id         INTEGER PRIMARY KEY AUTOINCREMENT, -- never used again, so other tables may refer to it
    imsi       TEXT UNIQUE CHECK (length(imsi) BETWEEN 7 AND 15 AND imsi NOT GLOB '*[^0-9]*'), -- NULL: known by MIN alone
    min        TEXT NOT NULL CHECK (length(min) = 10 AND min NOT GLOB '*[^0-9]*'), -- or the IMSI's IMSI_S
    mdn        TEXT NOT NULL UNIQUE CHECK (length(mdn) BETWEEN 1 AND 15 AND mdn NOT GLOB '*[^0-9]*'),
    meid       TEXT CHECK (length(meid) = 14 AND meid NOT GLOB '*[^0-9A-F]*'),
    esn        TEXT CHECK (length(esn) = 8 AND esn NOT GLOB '*[^0-9A-F]*'), -- only if provisioned: an ESN or a UIMID
    pseudo_esn TEXT, -- the hash of meid, kept only to find clashes
    name       TEXT NOT NULL DEFAULT '',
    a_key      BLOB CHECK (length(a_key) = 8)
) STRICT;

CREATE INDEX subscriber_by_min ON subscriber (min);
CREATE INDEX subscriber_by_air_esn ON subscriber (coalesce(esn, pseudo_esn));
-- Subscribers known by the same MIN alone must differ in their handsets.
CREATE UNIQUE INDEX subscriber_by_handset ON subscriber (min, coalesce(meid, ''), coalesce(esn, '')) WHERE imsi IS NULL;

-- The HLR: which switch serves each handset that it has authorized.
CREATE TABLE location (
    min            TEXT NOT NULL,
    esn            TEXT NOT NULL,
    subscriber_id  INTEGER NOT NULL REFERENCES subscriber ON DELETE CASCADE,
    market_id      INTEGER NOT NULL, -- with switch_number, the serving MSCID
    switch_number  INTEGER NOT NULL,
    meid_validated INTEGER NOT NULL,
    registered_ms  INTEGER NOT NULL, -- of the latest RegistrationNotification
    PRIMARY KEY (min, esn)
) STRICT, WITHOUT ROWID;

CREATE INDEX location_by_subscriber ON location (subscriber_id);

-- The serving system: who is here, and how to page them. Nothing refers to
-- subscriber, because the HLR need not be in the same database.
CREATE TABLE registration (
    min              TEXT NOT NULL,
    esn              TEXT NOT NULL,
    imsi             TEXT, -- as the handset sent it
    home_imsi        TEXT, -- as the HLR gave it, to a handset that sent only its MIN
    meid             TEXT,
    meid_validated   INTEGER NOT NULL,
    mdn              TEXT NOT NULL,
    mob_p_rev        INTEGER NOT NULL,
    has_meid         INTEGER NOT NULL,
    slotted          INTEGER NOT NULL,
    slot_cycle_index INTEGER NOT NULL CHECK (slot_cycle_index BETWEEN 0 AND 7),
    pgslot           INTEGER NOT NULL CHECK (pgslot BETWEEN 0 AND 2047), -- the hash of min
    registered_ms    INTEGER NOT NULL, -- when it attached
    last_seen_ms     INTEGER NOT NULL,
    PRIMARY KEY (min, esn)
) STRICT, WITHOUT ROWID;
