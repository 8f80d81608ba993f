-- A migration never changes once it has been released: add another.
--
-- Identities are text as people write them, so that the sqlite3 shell can read
-- and search them: decimal digits with their leading zeros, or upper-case hex.
-- NULL means absent. Times are milliseconds since 1970 UTC. Signalling addresses
-- are integers: network, cluster, member and subsystem, an octet each.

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
    vlr            INTEGER NOT NULL,
    imsi           TEXT, -- with meid, as the handset gave it
    meid           TEXT,
    sms_address    BLOB, -- the contents of SMS_Address
    inactive       INTEGER NOT NULL,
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

-- The EIR's lists. Identities are 14 upper-case hex digits, which sort as their numbers do.
CREATE TABLE equipment (
    list    TEXT NOT NULL CHECK (list = 'allow' OR list = 'block' OR list = 'track'),
    version INTEGER NOT NULL CHECK (version BETWEEN -1 AND 99), -- of the software; -1: any
    first   TEXT NOT NULL CHECK (length(first) = 14),
    last    TEXT NOT NULL CHECK (length(last) = 14 AND last >= first), -- first again, unless this is a range
    note    TEXT NOT NULL DEFAULT '',
    PRIMARY KEY (list, version, first, last)
) STRICT, WITHOUT ROWID;

-- The ranges of each list, joined where they overlap. No two spans of a list
-- overlap, so one seek finds the only one that can hold an identity.
CREATE TABLE equipment_span (
    list    TEXT NOT NULL,
    version INTEGER NOT NULL,
    first   TEXT NOT NULL,
    last    TEXT NOT NULL,
    PRIMARY KEY (list, version, first)
) STRICT, WITHOUT ROWID;

-- One row, which counts the changes to the lists.
CREATE TABLE equipment_revision (revision INTEGER NOT NULL) STRICT;
INSERT INTO equipment_revision VALUES (0);

-- The HLR: registered handsets whose subscriber has been changed or removed, by
-- any process, and whose VLR has yet to be told.
CREATE TABLE requalification (
    id            INTEGER PRIMARY KEY AUTOINCREMENT,
    subscriber_id INTEGER NOT NULL,
    min           TEXT NOT NULL,
    esn           TEXT NOT NULL,
    imsi          TEXT,
    meid          TEXT,
    vlr           INTEGER NOT NULL
) STRICT;

CREATE TRIGGER subscriber_changed AFTER UPDATE ON subscriber
WHEN (old.imsi, old.min, old.mdn, old.meid, old.esn, old.a_key) IS NOT (new.imsi, new.min, new.mdn, new.meid, new.esn, new.a_key)
BEGIN
    INSERT INTO requalification (subscriber_id, min, esn, imsi, meid, vlr)
        SELECT subscriber_id, min, esn, imsi, meid, vlr FROM location WHERE subscriber_id = old.id;
    DELETE FROM shared_secret WHERE subscriber_id = old.id AND old.a_key IS NOT new.a_key;
END;

CREATE TRIGGER subscriber_removed BEFORE DELETE ON subscriber
BEGIN
    INSERT INTO requalification (subscriber_id, min, esn, imsi, meid, vlr)
        SELECT subscriber_id, min, esn, imsi, meid, vlr FROM location WHERE subscriber_id = old.id;
END;

-- The HLR: the SMS Delivery Pending Flag, and the message centre to notify.
CREATE TABLE sms_pending (
    subscriber_id INTEGER PRIMARY KEY REFERENCES subscriber ON DELETE CASCADE,
    centre        INTEGER NOT NULL
) STRICT;

-- The AC. The ESN is an input of the SSD, so each of a subscriber's handsets has its own.
CREATE TABLE shared_secret (
    subscriber_id INTEGER NOT NULL REFERENCES subscriber ON DELETE CASCADE,
    esn           TEXT NOT NULL,
    ssd           BLOB NOT NULL CHECK (length(ssd) = 16),
    count         INTEGER CHECK (count BETWEEN 0 AND 63), -- NULL until the handset has sent one
    count_ordered INTEGER NOT NULL, -- it was told to add one, and may have
    PRIMARY KEY (subscriber_id, esn)
) STRICT, WITHOUT ROWID;

-- The VLR: accesses by subscribers whose handsets are on the track list.
CREATE TABLE tracked_access (
    id      INTEGER PRIMARY KEY,
    time_ms INTEGER NOT NULL,
    imsi    TEXT,
    min     TEXT NOT NULL,
    esn     TEXT NOT NULL,
    meid    TEXT NOT NULL,
    access  INTEGER NOT NULL -- SystemAccessType
) STRICT;

-- The message centre.
CREATE TABLE short_message (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    origin      TEXT NOT NULL,
    destination TEXT NOT NULL,
    teleservice INTEGER NOT NULL,
    bearer      BLOB NOT NULL, -- as it was submitted
    from_node   INTEGER NOT NULL, -- the node that submitted it on its own behalf, or 0
    to_node     INTEGER NOT NULL, -- the node that an acknowledgement is for, or 0
    state       TEXT NOT NULL CHECK (state IN ('waiting', 'delivered', 'failed', 'expired')),
    reason      TEXT NOT NULL,
    accepted_ms INTEGER NOT NULL,
    expires_ms  INTEGER NOT NULL,
    ended_ms    INTEGER
) STRICT;

CREATE INDEX short_message_waiting ON short_message (destination, to_node, id) WHERE state = 'waiting';
CREATE INDEX short_message_ended ON short_message (ended_ms, id) WHERE state <> 'waiting';

-- The serving system: one row for each call that has ended. A handset that is
-- not provisioned leaves none.
CREATE TABLE call (
    id               INTEGER PRIMARY KEY,
    caller_number    TEXT NOT NULL,
    caller_imsi      TEXT, -- these four are NULL for an end that is no handset
    caller_min       TEXT,
    caller_esn       TEXT,
    caller_meid      TEXT,
    caller_rc        INTEGER NOT NULL, -- 0: it had no traffic channel
    caller_forward_frames INTEGER NOT NULL,
    caller_forward_errors INTEGER NOT NULL,
    caller_reverse_frames INTEGER NOT NULL,
    caller_reverse_errors INTEGER NOT NULL,
    callee_number    TEXT NOT NULL,
    callee_imsi      TEXT,
    callee_min       TEXT,
    callee_esn       TEXT,
    callee_meid      TEXT,
    callee_rc        INTEGER NOT NULL,
    callee_forward_frames INTEGER NOT NULL,
    callee_forward_errors INTEGER NOT NULL,
    callee_reverse_frames INTEGER NOT NULL,
    callee_reverse_errors INTEGER NOT NULL,
    service_option   INTEGER NOT NULL,
    emergency        INTEGER NOT NULL,
    started_ms       INTEGER NOT NULL,
    answered_ms      INTEGER, -- NULL: never answered
    ended_ms         INTEGER NOT NULL,
    duration_ms      INTEGER NOT NULL, -- from the answer
    cause            TEXT NOT NULL,
    reason           TEXT NOT NULL
) STRICT;
