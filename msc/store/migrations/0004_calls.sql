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
