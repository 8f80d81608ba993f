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
