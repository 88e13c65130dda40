-- Reading and writing phase IDs, and the algebra of their labels.

-- The order of each entry of a label. In a chain of factors, gcd(N_i, N_j) is N_i.
-- An empty label is written 0, and so counts as one entry of order 1.
CREATE MACRO _label_orders(ns, r) AS
    CASE WHEN ns[1] = 1 OR (len(ns) = 1 AND r = 0) THEN [1::HUGEINT]
    ELSE flatten([
        [ns[factor_i] FOR _entry IN range((r + 1) // 2 + (len(ns) - factor_i) * (r + 1))]
        FOR factor_i IN range(1, len(ns) + 1)
    ]) END;

CREATE MACRO _is_past_limits(ns, r) AS
    r NOT BETWEEN 0 AND 64 OR len(ns) > 64 OR list_max(ns) > 9223372036854775807;

CREATE MACRO _is_chain(ns) AS ns = [1] OR (
    ns[1] > 1 AND list_bool_and([ns[link] % ns[greatest(link - 1, 1)] = 0 FOR link IN range(1, len(ns) + 1)]));

-- A number too long for HUGEINT becomes 2^63, which every check refuses.
CREATE MACRO _numbers(s) AS
    [coalesce(try_cast(numeral AS HUGEINT), 9223372036854775808) FOR numeral IN regexp_extract_all(s, '[0-9]+')];

-- The ID's factors ns, rank r and label entries, not yet checked. ns is empty if the text is no ID.
-- The pattern is that of theory/ids.py. An ID is wider if it has more than a chain's theta.
CREATE MACRO _id_fields(typed) AS [{
        ns: CASE WHEN regexp_full_match(part['name'] || '.' || part['rank'], '(?i)z[1-9][0-9]*([x×]z[1-9][0-9]*)*\.[0-9]+')
            THEN _numbers(part['name']) ELSE [] END::HUGEINT[],
        r: least(_numbers(part['rank'])[1], 65)::INTEGER,
        entries: _numbers(part['label'])::HUGEINT[],
        is_wider: part['plane'] || part['T'] || part['R'] || part['TR'] <> ''
    } FOR part IN [regexp_extract(_unwrapped(typed), /* ID */, ['name', 'rank', 'plane', 'label', 'T', 'R', 'TR'])]
][1];

-- The same, checked, with the order of each entry.
CREATE MACRO _phase(id) AS [[
    CASE WHEN pasted IS NULL THEN NULL
    WHEN len(given['ns']) = 0
        THEN _refuse('cannot read the phase ID ''' || pasted || ''': give one such as Z2xZ4.r2.0-1-0-0-1')
    WHEN given['is_wider']
        THEN _refuse(pasted || ' has the form of a phase ID with reversals or in the plane, and the macros take only those of a chain with no reversal: use sptdb phase')
    WHEN _is_past_limits(given['ns'], given['r'])
        THEN _refuse(pasted || ' is past the limits in SQL (rank 64, 64 factors, each below 2^63): use sptdb phase')
    WHEN NOT _is_chain(given['ns'])
        THEN _refuse(pasted || ' is not a phase ID: IDs name a group by its invariant factors; sptdb phase converts a label')
    ELSE [
        CASE WHEN len(given['entries']) <> len(moduli)
            THEN _refuse(pasted || ' is not a phase ID: its label must have ' || len(moduli) || ' entries')
        WHEN list_bool_or([given['entries'][place] >= moduli[place] FOR place IN range(1, len(moduli) + 1)])
            THEN _refuse(pasted || ' is not a phase ID: an entry of its label is out of range')
        ELSE {ns: given['ns'], r: given['r'], entries: given['entries'], orders: moduli} END
        FOR moduli IN [_label_orders(given['ns'], given['r'])]
    ][1] END
    FOR given IN [_id_fields(pasted)]][1] FOR pasted IN [id::VARCHAR]
][1];

CREATE MACRO _id(ns, r, entries) AS 'Z' || _joined(ns, 'xZ') || '.r' || r || '.' || _joined(entries, '-');

CREATE MACRO canonical_id(id) AS [_id(own['ns'], own['r'], own['entries']) FOR own IN [_phase(id)]][1];
COMMENT ON MACRO canonical_id IS 'The phase_id of an ID as people paste it: canonical_id(''(z2×z2.r0.1).'') is Z2xZ2.r0.1.';

CREATE MACRO stack(first_id, second_id) AS [
    CASE WHEN two[1] IS NULL OR two[2] IS NULL THEN NULL
    WHEN two[1]['ns'] <> two[2]['ns'] OR two[1]['r'] <> two[2]['r']
        THEN _refuse('cannot stack ' || _id(two[1]['ns'], two[1]['r'], two[1]['entries']) || ' and '
            || _id(two[2]['ns'], two[2]['r'], two[2]['entries']) || ': they must have the same group and rank')
    ELSE _id(two[1]['ns'], two[1]['r'], [
        (zipped[1] + zipped[2]) % zipped[3] FOR zipped IN list_zip(two[1]['entries'], two[2]['entries'], two[1]['orders'])
    ]) END
    FOR two IN [[_phase(either) FOR either IN [first_id::VARCHAR, second_id::VARCHAR]]]
][1];
COMMENT ON MACRO stack IS 'The ID of two phases of one group and rank, stacked: stack(''Z5.r1.2'', ''Z5.r1.4'') is Z5.r1.1.';

-- n is reduced first, so that the product stays below 2^126.
CREATE MACRO copies(id, n) AS [
    CASE WHEN asked[1] IS NOT NULL AND asked[2] IS NOT NULL THEN [[
        _id(own['ns'], own['r'], [zipped[1] * _mod(times, zipped[2]) % zipped[2] FOR zipped IN list_zip(own['entries'], own['orders'])])
        FOR own IN [_phase(asked[1])]][1] FOR times IN [_whole('the number of copies', asked[2])]
    ][1] END
    FOR asked IN [[id::VARCHAR, n::VARCHAR]]
][1];
COMMENT ON MACRO copies IS 'The ID of n stacked copies of a phase. -1 gives the conjugate: copies(''Z5.r1.2'', -1) is Z5.r1.3.';

-- A label's entries, from a list or from text such as 0,1,-1 or 0-1-4.
CREATE MACRO _label_entries(typed) AS [[
    _whole('an entry of a label', piece)
    FOR piece IN regexp_split_to_array(
        CASE WHEN bare = '' THEN '0' WHEN regexp_full_match(bare, '[0-9]+(-[0-9]+)+') THEN replace(bare, '-', ',') ELSE bare END,
        ' *[,;] *| +')
] FOR bare IN [_unwrapped(typed)]][1];

CREATE MACRO _id_of_label(ns, r, entries) AS [
    CASE WHEN len(entries) <> len(moduli) OR (moduli = [1] AND entries <> [0])
        THEN _refuse('a label of Z' || _joined(ns, 'xZ') || ' at rank ' || r || ' has '
            || CASE WHEN moduli = [1] THEN 0 ELSE len(moduli) END || ' entries, not ' || len(entries))
    ELSE _id(ns, r, [_mod(zipped[1], zipped[2]) FOR zipped IN list_zip(entries, moduli)]) END
    FOR moduli IN [_label_orders(ns, r)]
][1];

-- The same label is another phase in Z4xZ6 than in Z2xZ12, so other factors are refused.
CREATE MACRO id_of(typed_group, typed_rank, typed_label) AS [
    CASE WHEN list_count(asked) = 3 THEN [[[
        CASE WHEN _is_past_limits(cyclic, top)
            THEN _refuse(asked[1] || ' at rank ' || top || ' is past the limits in SQL (rank 0 to 64, 64 factors, each below 2^63)')
        WHEN NOT _is_chain(cyclic)
            THEN _refuse('id_of takes a label in the invariant factors, and ' || asked[1] || ' does not list them: sptdb phase converts a label')
        ELSE _id_of_label(cyclic, top::INTEGER, typed_entries) END
        FOR typed_entries IN [_label_entries(asked[3])]][1]
        FOR top IN [_whole('the rank', asked[2])]][1]
        FOR cyclic IN [_nontrivial(_group_factors(asked[1]))]
    ][1] END
    FOR asked IN [[typed_group::VARCHAR, typed_rank::VARCHAR, typed_label::VARCHAR]]
][1];
COMMENT ON MACRO id_of IS 'The ID of a label in the invariant factors, with entries taken modulo their orders: id_of(''Z5'', 3, [1, -1]) is Z5.r3.1-4.';
