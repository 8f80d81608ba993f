-- Signalling addresses are integers: network, cluster, member and subsystem, an octet each.

-- The HLR: how to reach each handset, and what it gave when it registered.
ALTER TABLE location ADD COLUMN vlr INTEGER NOT NULL DEFAULT 16844551; -- the VLR at 1-1-7
ALTER TABLE location ADD COLUMN imsi TEXT;
ALTER TABLE location ADD COLUMN meid TEXT;
ALTER TABLE location ADD COLUMN sms_address BLOB; -- the contents of SMS_Address
ALTER TABLE location ADD COLUMN inactive INTEGER NOT NULL DEFAULT 0;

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
